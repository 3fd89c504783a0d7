pkg_check_modules(LIBSSL REQUIRED IMPORTED_TARGET libssl)

add_library(mqtt STATIC
  mqtt.c rehearsal.c trial.c
  link/broker.c link/diagnosis.c link/dial.c link/requests.c link/traffic.c
  incoming/census.c incoming/feeds.c incoming/inbox.c incoming/intake.c incoming/ledger.c
  incoming/matching.c incoming/recall.c incoming/subscriber.c incoming/subscriptions.c
  outgoing/announcer.c outgoing/choices.c outgoing/discovery.c outgoing/outbox.c
  finding/announced.c finding/browser.c finding/survey.c)
target_link_libraries(mqtt PUBLIC net PkgConfig::MOSQUITTO PRIVATE PkgConfig::LIBSSL)
