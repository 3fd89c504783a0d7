add_folder_library(board)
target_link_libraries(board PUBLIC items proto render store)
