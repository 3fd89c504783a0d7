add_library(output STATIC output.c)
target_link_libraries(output PUBLIC hub)
