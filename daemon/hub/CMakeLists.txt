file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(hub STATIC ${sources})
target_link_libraries(hub PUBLIC config)
