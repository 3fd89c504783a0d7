add_folder_library(actions)
target_link_libraries(actions PUBLIC hub PRIVATE PkgConfig::MOSQUITTO)
