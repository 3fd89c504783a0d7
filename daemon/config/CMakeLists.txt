add_library(config STATIC
  address.c complete.c config.c ini.c keys.c lists.c load.c lookup.c mistakes.c secret.c values.c)
target_link_libraries(config PUBLIC board host display PkgConfig::MOSQUITTO)
