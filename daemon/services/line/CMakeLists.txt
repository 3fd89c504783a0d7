add_folder_library(line)
target_link_libraries(line PUBLIC net)
