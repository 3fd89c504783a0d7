pkg_check_modules(OPENSSL REQUIRED IMPORTED_TARGET GLOBAL openssl>=3)

add_folder_library(net)
target_link_libraries(net PUBLIC hub PkgConfig::OPENSSL)
