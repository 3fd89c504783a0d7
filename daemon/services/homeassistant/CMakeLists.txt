pkg_check_modules(EVENT_TLS REQUIRED IMPORTED_TARGET GLOBAL libevent_openssl)
# Debian's wslay has no pkg-config file.
find_library(WSLAY wslay REQUIRED)

add_folder_library(homeassistant)
target_link_libraries(homeassistant PUBLIC net json PRIVATE PkgConfig::EVENT_TLS ${WSLAY})
