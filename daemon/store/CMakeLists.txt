add_library(store STATIC
  datum.c describe.c histories.c history.c payload.c replays.c saved.c sources.c store.c topics.c
  variables.c)
target_link_libraries(store PUBLIC template)
