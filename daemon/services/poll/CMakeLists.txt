pkg_check_modules(POLL_TLS REQUIRED IMPORTED_TARGET GLOBAL libevent_openssl)

add_folder_library(poll)
target_link_libraries(poll PUBLIC net PRIVATE PkgConfig::POLL_TLS)
