add_folder_library(board)
target_link_libraries(board PUBLIC proto render store)
