configure_file(first-config.cmake.in first-config.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/first-config.cmake)

file(GLOB examples CONFIGURE_DEPENDS examples/*)
install(FILES ${examples} DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)

foreach(program lcdmux lcdmuxd)
  install(FILES completion.bash RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
