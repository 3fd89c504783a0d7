unit_test(reading full_config)
