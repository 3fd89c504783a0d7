add_library(state STATIC format.c state.c)
target_link_libraries(state PUBLIC hub)
