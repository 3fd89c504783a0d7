add_folder_library(config)
target_link_libraries(config PUBLIC board host display)
