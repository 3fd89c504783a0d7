add_library(board STATIC
  advance.c apply.c board.c builtin.c draw.c explain.c formula.c guest.c keep.c light.c messages.c roster.c
  rotation.c screen.c screens.c)
target_link_libraries(board PUBLIC proto render store)
