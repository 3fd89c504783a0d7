file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(board STATIC ${sources})
target_link_libraries(board PUBLIC proto render store)
