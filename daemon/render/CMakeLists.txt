add_library(render STATIC message.c row.c saver.c scroll.c spark.c
            widget.c widget_digit.c widget_motion.c)
target_link_libraries(render PUBLIC template)
