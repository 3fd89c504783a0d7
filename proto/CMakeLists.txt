add_subdirectory(base)

add_folder_library(proto)
target_link_libraries(proto PUBLIC base)
