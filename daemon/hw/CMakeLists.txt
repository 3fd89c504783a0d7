add_library(hw STATIC button.c device.c dimmer.c gpio.c i2c.c kernel.c pause.c spi.c)
target_link_libraries(hw PUBLIC base)
