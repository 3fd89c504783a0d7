add_library(hub STATIC commands.c hub.c json_command.c picture.c report.c routes.c service.c
                       why.c)
target_link_libraries(hub PUBLIC config)
