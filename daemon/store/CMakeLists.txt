add_folder_library(store)
target_link_libraries(store PUBLIC template)
