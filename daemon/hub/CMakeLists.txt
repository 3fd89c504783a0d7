add_library(hub STATIC commands.c hub.c report.c)
target_link_libraries(hub PUBLIC config)
