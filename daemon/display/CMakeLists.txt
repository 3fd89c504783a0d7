add_library(display STATIC
  appearance.c claim.c lamp.c light_chip.c model.c panel.c pattern.c probe.c settings.c upkeep.c
  writer.c)
target_link_libraries(display PUBLIC hw text Threads::Threads PRIVATE host)

add_subdirectory(hd44780)
add_subdirectory(oled)
