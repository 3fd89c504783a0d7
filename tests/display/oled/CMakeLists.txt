unit_test(raster oled)
