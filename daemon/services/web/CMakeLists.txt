pkg_check_modules(EVENT_HTTP REQUIRED IMPORTED_TARGET GLOBAL libevent_extra)

function(embed output)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} "-DFILES=${files}" -DOUTPUT=${output}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
    DEPENDS ${files} embed.cmake
    VERBATIM)
endfunction()

embed(page.inc page/* ${PROJECT_SOURCE_DIR}/docs/templates*.md)
embed(ready_pages.inc ${PROJECT_SOURCE_DIR}/etc/examples/pages/*.conf)

add_folder_library(web page.inc ready_pages.inc)
target_link_libraries(web PUBLIC net PkgConfig::EVENT_HTTP)
target_include_directories(web PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
