pkg_check_modules(TLS REQUIRED IMPORTED_TARGET GLOBAL libevent_openssl openssl>=3)
# Debian's wslay has no pkg-config file.
find_library(WSLAY wslay REQUIRED)

add_folder_library(homeassistant)
target_link_libraries(homeassistant PUBLIC hub json PRIVATE PkgConfig::TLS ${WSLAY})
