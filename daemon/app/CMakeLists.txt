add_subdirectory(setup)
add_folder_library(app)
target_link_libraries(app PUBLIC services setup PkgConfig::SYSTEMD)
