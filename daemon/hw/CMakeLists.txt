add_library(hw STATIC button.c device.c gpio.c kernel.c pause.c)
target_link_libraries(hw PUBLIC base)
