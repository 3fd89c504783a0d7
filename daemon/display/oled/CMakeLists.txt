pkg_check_modules(OLED_LIBRARIES REQUIRED IMPORTED_TARGET fribidi libpng libqrencode)

add_folder_library(oled sprites.inc)
target_link_libraries(oled PUBLIC hw text PRIVATE host PkgConfig::OLED_LIBRARIES)

set(LCDMUX_UNIFONT /usr/share/unifont/unifont.hex CACHE FILEPATH
    "Where the daemon looks for GNU Unifont")
set_property(SOURCE unifont.c APPEND PROPERTY COMPILE_DEFINITIONS UNIFONT_PATH="${LCDMUX_UNIFONT}")

glyph_table(oled descenders descenders)
glyph_table(oled large_icons LARGE large-icons)

# Python and the fonts come from the machine that builds, in a cross build too.
find_program(LCDMUX_PYTHON python3 HINTS /usr/bin REQUIRED NO_CMAKE_FIND_ROOT_PATH
             DOC "A Python that has Pillow")
set(LCDMUX_FONT_ROOT /usr/share CACHE PATH "The folder with the fonts that the build draws from")
add_custom_command(
  OUTPUT sprites.inc
  COMMAND ${LCDMUX_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/glyphs/fonts.py ${LCDMUX_FONT_ROOT}
          ${CMAKE_CURRENT_SOURCE_DIR}/glyphs/icons.txt sprites.inc
  DEPENDS glyphs/fonts.py glyphs/icons.txt
  VERBATIM)
