add_folder_library(lcdproc)
target_link_libraries(lcdproc PUBLIC net)
