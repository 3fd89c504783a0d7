add_folder_library(hw)
target_link_libraries(hw PUBLIC base)
include(evdev.cmake)
