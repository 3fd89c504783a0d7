add_library(mqtt STATIC
  batch.c broker.c dial.c discovery.c inbox.c intake.c mqtt.c outbox.c
  rehearsal.c subscriptions.c)
target_link_libraries(mqtt PUBLIC net PkgConfig::MOSQUITTO)
