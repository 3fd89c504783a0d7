add_folder_library(render)
target_link_libraries(render PUBLIC template)
