add_folder_library(output)
target_link_libraries(output PUBLIC hub)
