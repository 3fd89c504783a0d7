target_sources(display PRIVATE
  bus.c bus_expander.c bus_gpio.c bus_native.c bus_spi.c diff.c driver.c module.c pattern.c pins.c
  script.c slots.c)
