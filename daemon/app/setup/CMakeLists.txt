add_library(setup STATIC
  ask.c display.c draft.c files.c listeners.c logins.c module.c programs.c search.c setup.c system.c)
target_link_libraries(setup PUBLIC services)
