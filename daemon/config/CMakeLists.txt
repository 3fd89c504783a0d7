file(GLOB sources CONFIGURE_DEPENDS *.c sections/*.c)
add_library(config STATIC ${sources})
target_link_libraries(config PUBLIC board host display PkgConfig::MOSQUITTO)
