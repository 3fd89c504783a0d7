add_library(line STATIC line.c)
target_link_libraries(line PUBLIC net)
