add_library(input STATIC controls.c device.c evdev_device.c gpio_devices.c input.c)
target_link_libraries(input PUBLIC hub)
