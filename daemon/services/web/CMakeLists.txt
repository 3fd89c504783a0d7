pkg_check_modules(EVENT_HTTP REQUIRED IMPORTED_TARGET GLOBAL libevent_extra)

file(GLOB page CONFIGURE_DEPENDS page/*)
add_custom_command(
  OUTPUT page.inc
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page}" -DOUTPUT=page.inc
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${page} embed.cmake
  VERBATIM)

add_folder_library(web page.inc)
target_link_libraries(web PUBLIC net PkgConfig::EVENT_HTTP)
target_include_directories(web PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
