file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(display PRIVATE ${sources})
