add_folder_library(input)
target_link_libraries(input PUBLIC hub)
