add_library(hw STATIC button.c device.c dimmer.c gpio.c i2c.c i2c_scan.c kernel.c pause.c spi.c)
target_link_libraries(hw PUBLIC base)
include(evdev.cmake)
