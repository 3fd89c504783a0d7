add_folder_library(net)
target_link_libraries(net PUBLIC hub PkgConfig::SYSTEMD)
