add_folder_library(supervisor)
target_link_libraries(supervisor PUBLIC hub)
