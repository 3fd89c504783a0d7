add_folder_library(oled large_characters.inc)
target_link_libraries(oled PUBLIC hw text)

glyph_table(oled descenders descenders)
glyph_table(oled large_icons LARGE large-icons)

# Python and the font come from the machine that builds, in a cross build too.
find_program(FONT_PYTHON python3 REQUIRED NO_CMAKE_FIND_ROOT_PATH)
find_file(LARGE_FONT 9x15.pcf.gz REQUIRED NO_CMAKE_FIND_ROOT_PATH
          PATHS /usr/share/fonts/X11/misc /usr/share/X11/fonts/misc /usr/share/fonts/misc
          DOC "X11's font 9x15, from the package xfonts-base")
add_custom_command(
  OUTPUT large_characters.inc
  COMMAND ${FONT_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/glyphs/large_font.py ${LARGE_FONT}
          large_characters.inc
  DEPENDS glyphs/large_font.py ${LARGE_FONT}
  VERBATIM)
