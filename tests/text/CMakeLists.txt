foreach(name canvas cells charset clean encoding font slots)
  unit_test(${name} text)
endforeach()
target_compile_definitions(test_text_charset
                           PRIVATE CHARACTERS_PAGE="${PROJECT_SOURCE_DIR}/docs/characters.md")

# faulty_sheet(NAME TEXT LINE WHY) checks that a slip in a sheet is reported with its place.
function(faulty_sheet name text line why)
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/${name}.txt "${text}")
  add_test(NAME text.sheet_${name}
           COMMAND ${CMAKE_COMMAND} -DSHEETS=${name}.txt -DOUTPUT=${name}.inc
                   -P ${PROJECT_SOURCE_DIR}/daemon/text/glyphs/compile.cmake)
  set_tests_properties(text.sheet_${name} PROPERTIES
                       LABELS unit PASS_REGULAR_EXPRESSION "${name}.txt:${line}: ${why}")
endfunction()

faulty_sheet(narrow "a\n####\n" 2 "this row does not match")
faulty_sheet(wide "a\n##### #####\n" 2 "this row does not match")
faulty_sheet(short "a\n#####\n" 3 "the pictures above have 1 rows")
faulty_sheet(twice "ä U+E4\n" 1 "\"U.E4\" is drawn twice")
faulty_sheet(word "bell\n" 1 "\"bell\" is not one character")
