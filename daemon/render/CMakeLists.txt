add_library(render STATIC chart.c menu.c message.c row.c saver.c scroll.c widget.c widget_motion.c)
target_link_libraries(render PUBLIC template)
