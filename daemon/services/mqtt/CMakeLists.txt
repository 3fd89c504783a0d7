pkg_check_modules(LIBSSL REQUIRED IMPORTED_TARGET libssl)

add_library(mqtt STATIC
  mqtt.c rehearsal.c trial.c
  # The connection
  broker.c diagnosis.c dial.c requests.c traffic.c
  # Incoming
  census.c feeds.c inbox.c intake.c ledger.c matching.c recall.c subscriber.c subscriptions.c
  # Outgoing
  announcer.c choices.c discovery.c outbox.c
  # Finding values
  announced.c browser.c survey.c)
target_link_libraries(mqtt PUBLIC net PkgConfig::MOSQUITTO PRIVATE PkgConfig::LIBSSL)
