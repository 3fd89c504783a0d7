add_library(input STATIC buttons.c)
target_link_libraries(input PUBLIC hub)
