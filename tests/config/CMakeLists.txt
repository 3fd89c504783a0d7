unit_test(reading full_config)
use_build_options(reading.c)
