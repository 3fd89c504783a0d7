add_library(actions STATIC actions.c errand.c)
target_link_libraries(actions PUBLIC hub)
