add_library(render STATIC message.c row.c saver.c scroll.c spark.c)
target_link_libraries(render PUBLIC template)
