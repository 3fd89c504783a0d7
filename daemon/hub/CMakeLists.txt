add_folder_library(hub)
target_link_libraries(hub PUBLIC config)
