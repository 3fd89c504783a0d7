# The first configuration names nothing that this build leaves out.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS lcdmux.conf)
file(READ lcdmux.conf config)
if(NOT LCDMUX_WITH_HOMEASSISTANT)
  string(REGEX REPLACE "\\[homeassistant]\n(#[^\n]*\n)*\n" "" config "${config}")
endif()
if(NOT LCDMUX_WITH_OLED)
  string(REPLACE "ssd1306, " "" config "${config}")
endif()
if(NOT LCDMUX_WITH_SETUP)
  string(REGEX REPLACE "#[^\n]*--setup[^\n]*\n" "" config "${config}")
endif()
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/lcdmux.conf "${config}")

configure_file(first-config.cmake.in first-config.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/first-config.cmake)

install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DOCDIR})

install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR}
        PATTERN man EXCLUDE)
# The manual's index is the README.md of that folder.
install(FILES ${PROJECT_SOURCE_DIR}/README.md RENAME overview.md
        DESTINATION ${CMAKE_INSTALL_DOCDIR})
configure_file(manual-links.cmake.in manual-links.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/manual-links.cmake)

foreach(program lcdmux lcdmuxd)
  install(FILES completion.bash RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
