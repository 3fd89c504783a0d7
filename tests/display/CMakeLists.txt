# These objects define what kernel.c and pause.c do, so the linker leaves those two out.
add_library(panel_model OBJECT model/bench.c model/i2c.c model/lcd.c model/lines.c model/machine.c)
target_link_libraries(panel_model PUBLIC display PkgConfig::CMOCKA)

foreach(name adapter button cases glass healing probe settings signals twin upkeep writer)
  unit_test(${name} panel_model)
endforeach()

if(LCDMUX_WITH_OLED)
  add_subdirectory(oled)
endif()

# The rig compiles these itself, without sanitizers. This target holds them to our warnings.
add_library(rig_preloads OBJECT ../rig/gpio_preload.c ../rig/i2c_preload.c)
