file(GLOB sections CONFIGURE_DEPENDS sections/*.c)
add_library(config STATIC
  address.c config.c ini.c lists.c load.c loader.c mistakes.c secret.c sections.c values.c
  ${sections})
target_link_libraries(config PUBLIC board host display PkgConfig::MOSQUITTO)
