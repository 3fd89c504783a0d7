pkg_check_modules(LIBSSL REQUIRED IMPORTED_TARGET libssl)

add_folder_library(mqtt)
target_link_libraries(mqtt PUBLIC net PkgConfig::MOSQUITTO PRIVATE PkgConfig::LIBSSL)
