add_library(lcdproc STATIC lcdproc.c)
target_link_libraries(lcdproc PUBLIC net)
