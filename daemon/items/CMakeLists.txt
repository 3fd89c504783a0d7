add_folder_library(items)
target_link_libraries(items PUBLIC render)
