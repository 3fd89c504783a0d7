add_folder_library(state)
target_link_libraries(state PUBLIC hub)
