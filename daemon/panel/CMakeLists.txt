add_library(panel STATIC
  adapter.c bus.c bus_gpio.c bus_i2c.c bus_pcf8574.c bus_spi.c button.c claim.c device.c diff.c
  gpio.c kernel.c module.c panel.c pattern.c pause.c pins.c probe.c script.c settings.c slots.c
  writer.c)
target_link_libraries(panel PUBLIC base text Threads::Threads PRIVATE host)
