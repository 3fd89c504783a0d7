target_sources(display PRIVATE chips.c oled.c paint.c pattern.c)
