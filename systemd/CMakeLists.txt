# Not CMAKE_INSTALL_LIBDIR, which can name an architecture. systemd and udev search lib/ under
# /usr and /usr/local.
set(LCDMUX_SYSTEM_DIR lib CACHE STRING "Where systemd/, sysusers.d/ and udev/ go")

configure_file(services.cmake.in services.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/services.cmake)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/lcdmuxd.service
              ${CMAKE_CURRENT_BINARY_DIR}/lcdmuxd@.service lcdmuxd.socket
        DESTINATION ${LCDMUX_SYSTEM_DIR}/systemd/system)
install(FILES lcdmux.sysusers DESTINATION ${LCDMUX_SYSTEM_DIR}/sysusers.d RENAME lcdmux.conf)
install(FILES 60-lcdmux.rules DESTINATION ${LCDMUX_SYSTEM_DIR}/udev/rules.d)
