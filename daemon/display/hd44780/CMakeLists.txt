target_sources(display PRIVATE
  aip31068.c bus.c bus_expander.c bus_gpio.c bus_native.c bus_spi.c check.c diff.c driver.c
  mcp230xx.c module.c pattern.c pins.c script.c slots.c st7032.c)
