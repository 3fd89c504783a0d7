add_folder_library(app)
target_link_libraries(app PUBLIC services)
