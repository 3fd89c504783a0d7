unit_test(matching mqtt)

unit_test(replay mqtt state)
target_sources(test_mqtt_replay PRIVATE simulation.c)
