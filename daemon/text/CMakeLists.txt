# picture_table(NAME SHEET...) compiles glyphs/SHEET.txt into the rows of a C table, in NAME.inc.
# With the word LARGE, the pictures are 7x10 and not 5x8.
function(picture_table name)
  cmake_parse_arguments(arg LARGE "" "" ${ARGN})
  list(TRANSFORM arg_UNPARSED_ARGUMENTS REPLACE ".+" "${CMAKE_CURRENT_SOURCE_DIR}/glyphs/\\0.txt"
       OUTPUT_VARIABLE sheets)
  set(script ${CMAKE_CURRENT_SOURCE_DIR}/glyphs/compile.cmake)
  add_custom_command(
    OUTPUT ${name}.inc
    COMMAND ${CMAKE_COMMAND} "-DSHEETS=${sheets}" -DOUTPUT=${name}.inc -DLARGE=${arg_LARGE}
            -P ${script}
    DEPENDS ${sheets} ${script}
    VERBATIM)
  target_sources(text PRIVATE ${name}.inc)
endfunction()

add_folder_library(text)
target_link_libraries(text PUBLIC base PkgConfig::UTF8PROC m)
target_include_directories(text PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

picture_table(characters ascii latin greek cyrillic katakana signs symbols icons blocks)
picture_table(accents accents)
picture_table(short_letters short-letters)
picture_table(descenders descenders)
picture_table(large_icons LARGE large-icons)

# Both come from the machine that builds, in a cross build too.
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
target_sources(text PRIVATE large_characters.inc)
