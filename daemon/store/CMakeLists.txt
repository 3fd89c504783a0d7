add_library(store STATIC
  datum.c describe.c entities.c entities_explain.c feed.c histories.c history.c payload.c
  saved.c skim.c sources.c status.c store.c update.c variables.c)
target_link_libraries(store PUBLIC template)
