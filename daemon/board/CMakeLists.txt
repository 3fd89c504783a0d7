add_library(board STATIC
  apply.c board.c builtin.c compose.c formula.c guest.c keep.c light.c messages.c rotation.c
  screen.c screens.c)
target_link_libraries(board PUBLIC proto render store)
