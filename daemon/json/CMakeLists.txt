add_folder_library(json)
target_link_libraries(json PUBLIC text base PkgConfig::JANSSON m)
