set(LCDMUX_MAINTAINER "The lcdmux contributors <maintainers@users.noreply.lcdmux.example>"
    CACHE STRING "The maintainer of the Debian package")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "${LCDMUX_MAINTAINER}")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "LCD and OLED daemon for MQTT and Home Assistant")
set(CPACK_PACKAGE_DESCRIPTION_FILE ${CMAKE_CURRENT_SOURCE_DIR}/description)
set(CPACK_STRIP_FILES ON)
# With DESTDIR, the units name the program by its final path, and /etc is staged too.
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "procps, systemd | systemd-sysusers")
if(CMAKE_CROSSCOMPILING) # tests/arm/package gives these two
  set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE ${LCDMUX_ARCHITECTURE})
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", ${LCDMUX_LIBRARY_PACKAGES}")
else()
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
endif()
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "avahi-utils, ca-certificates, kmod, libnss-mdns, udev")
if(LCDMUX_WITH_OLED)
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", unifont")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, mosquitto-clients, netcat-openbsd")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
foreach(name conffiles postinst postrm prerm)
  configure_file(${name} ${name} @ONLY)
  list(APPEND CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_BINARY_DIR}/${name})
endforeach()

configure_file(policy.cmake.in policy.cmake @ONLY)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_BINARY_DIR}/policy.cmake)
include(CPack)

if(BUILD_TESTING)
  add_test(NAME package.files
           COMMAND /usr/bin/python3 -B -m pytest -q -p no:cacheprovider
                   ${PROJECT_SOURCE_DIR}/tests/package)
  set_tests_properties(package.files PROPERTIES
    LABELS e2e
    ENVIRONMENT "LCDMUX_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/e2e")
endif()
