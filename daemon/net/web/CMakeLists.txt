add_library(web STATIC web.c)
target_link_libraries(web PUBLIC net)
