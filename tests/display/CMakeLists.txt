# These objects define the functions of hw/kernel.c, so the linker leaves that file out.
add_library(panel_model OBJECT model/fixture.c model/i2c.c model/lcd.c model/lines.c model/machine.c)
target_link_libraries(panel_model PUBLIC display PkgConfig::CMOCKA)

foreach(name adapter button healing pitfalls probe random_frames refresher settings signals
             two_controllers writer)
  unit_test(${name} panel_model)
endforeach()
use_build_options(settings.c)

if(LCDMUX_WITH_OLED)
  add_subdirectory(oled)
endif()

# The rig compiles these itself, without sanitizers. This target holds them to our warnings.
add_library(rig_preloads OBJECT ../rig/gpio_preload.c ../rig/i2c_preload.c
            ../rig/spi_preload.c)
