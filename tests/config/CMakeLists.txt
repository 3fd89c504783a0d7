unit_test(reading full_config)
use_build_options(notes.c reading.c)
unit_test(notes simulation)
# It defines the functions of hw/kernel.c, so the linker leaves that file out.
unit_test(effects simulation)
