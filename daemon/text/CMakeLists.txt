# glyph_table(TARGET NAME SHEET...) compiles glyphs/SHEET.txt of the calling folder into the rows of
# a C table, in NAME.inc. With the word LARGE, the glyphs are 7x10 and not 5x8.
function(glyph_table target name)
  cmake_parse_arguments(arg LARGE "" "" ${ARGN})
  list(TRANSFORM arg_UNPARSED_ARGUMENTS REPLACE ".+" "${CMAKE_CURRENT_SOURCE_DIR}/glyphs/\\0.txt"
       OUTPUT_VARIABLE sheets)
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/glyphs/compile.cmake)
  add_custom_command(
    OUTPUT ${name}.inc
    COMMAND ${CMAKE_COMMAND} "-DSHEETS=${sheets}" -DOUTPUT=${name}.inc -DLARGE=${arg_LARGE}
            -P ${script}
    DEPENDS ${sheets} ${script}
    VERBATIM)
  target_sources(${target} PRIVATE ${name}.inc)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

add_folder_library(text)
target_link_libraries(text PUBLIC base PkgConfig::UTF8PROC m)

glyph_table(text characters ascii latin greek cyrillic katakana signs symbols icons blocks)
glyph_table(text accents accents)
glyph_table(text short_letters short-letters)
