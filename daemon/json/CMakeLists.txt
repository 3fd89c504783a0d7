add_folder_library(json)
target_link_libraries(json PUBLIC store)
