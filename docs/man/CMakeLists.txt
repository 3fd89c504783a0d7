find_program(SCDOC scdoc)
if(NOT SCDOC)
  message(STATUS "Without scdoc, the manual pages are left out")
  return()
endif()

foreach(page lcdmux.1 lcdmux.conf.5 lcdmuxd.8)
  string(REGEX MATCH ".$" section ${page})
  configure_file(${page}.scd ${page}.scd @ONLY)
  add_custom_command(OUTPUT ${page} COMMAND ${SCDOC} < ${page}.scd > ${page}
                     DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/${page}.scd)
  list(APPEND pages ${page})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${page}
          DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section})
endforeach()
add_custom_target(manual ALL DEPENDS ${pages})
