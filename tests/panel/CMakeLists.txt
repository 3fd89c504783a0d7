# The rig compiles these itself, without sanitizers. This target holds them to our warnings.
add_library(rig_preloads OBJECT EXCLUDE_FROM_ALL ../rig/i2c_preload.c)
