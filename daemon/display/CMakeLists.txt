add_library(display STATIC
  adapter.c bus.c bus_gpio.c bus_i2c.c bus_pcf8574.c bus_spi.c claim.c diff.c gpio_outputs.c
  module.c panel.c pattern.c pins.c probe.c script.c settings.c slots.c writer.c)
target_link_libraries(display PUBLIC hw text Threads::Threads PRIVATE host)
