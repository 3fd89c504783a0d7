# picture_table(NAME SHEET...) compiles glyphs/SHEET.txt into the rows of a C table, in NAME.inc.
function(picture_table name)
  list(TRANSFORM ARGN REPLACE ".+" "${CMAKE_CURRENT_SOURCE_DIR}/glyphs/\\0.txt"
       OUTPUT_VARIABLE sheets)
  set(script ${CMAKE_CURRENT_SOURCE_DIR}/glyphs/compile.cmake)
  add_custom_command(
    OUTPUT ${name}.inc
    COMMAND ${CMAKE_COMMAND} "-DSHEETS=${sheets}" -DOUTPUT=${name}.inc -P ${script}
    DEPENDS ${sheets} ${script}
    VERBATIM)
  target_sources(text PRIVATE ${name}.inc)
endfunction()

add_library(text STATIC big.c canvas.c cells.c charset.c clean.c encoding.c font.c frame.c
                        lookalike.c rom.c shape.c slots.c)
target_link_libraries(text PUBLIC base PkgConfig::UTF8PROC)
target_include_directories(text PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

picture_table(characters ascii latin greek cyrillic katakana signs symbols icons blocks)
picture_table(accents accents)
picture_table(short_letters short-letters)
