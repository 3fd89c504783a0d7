add_folder_library(setup)
target_link_libraries(setup PUBLIC config)
