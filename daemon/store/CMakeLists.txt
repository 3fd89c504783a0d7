add_library(store STATIC
  datum.c describe.c entities.c entities_explain.c feed.c histories.c history.c payload.c
  replays.c saved.c skim.c sources.c status.c store.c topics.c update.c variables.c)
target_link_libraries(store PUBLIC template)
