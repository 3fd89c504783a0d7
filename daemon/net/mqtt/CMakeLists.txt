add_library(mqtt STATIC
  broker.c dial.c discovery.c inbox.c json_payload.c mqtt.c outbox.c subscriptions.c)
target_link_libraries(mqtt PUBLIC hub PkgConfig::MOSQUITTO)
