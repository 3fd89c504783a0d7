unit_test(reading config)
