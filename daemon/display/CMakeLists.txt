add_folder_library(display)
target_link_libraries(display PUBLIC hw text Threads::Threads PRIVATE host)

add_subdirectory(oled)
