add_library(template_fixture STATIC fixture.c)
target_link_libraries(template_fixture PUBLIC store PkgConfig::CMOCKA)

unit_test(expressions template_fixture)
unit_test(filters template_fixture)
unit_test(statements template_fixture)
unit_test(collections template_fixture)
unit_test(regex template_fixture)
unit_test(budget template_fixture)
unit_test(misses template_fixture)
unit_test(layout template_fixture)
unit_test(parse_errors template_fixture)
unit_test(pasted template_fixture)
unit_test(clock template_fixture)
# Few machines have a German locale, but most have the source of one.
if(EXISTS /usr/share/i18n/locales/de_DE AND NOT CMAKE_CROSSCOMPILING)
  set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
  file(MAKE_DIRECTORY ${locales})
  foreach(encoding UTF-8 ISO-8859-1)
    add_custom_command(OUTPUT ${locales}/de_DE.${encoding}/LC_TIME
                       COMMAND localedef -i de_DE -f ${encoding} ${locales}/de_DE.${encoding})
    target_sources(test_template_clock PRIVATE ${locales}/de_DE.${encoding}/LC_TIME)
  endforeach()
  set_tests_properties(template.clock PROPERTIES ENVIRONMENT LOCPATH=${locales})
endif()
unit_test(next_change template_fixture)
unit_test(manual template_fixture)
target_compile_definitions(test_template_manual PRIVATE DOCS="${PROJECT_SOURCE_DIR}/docs")
unit_test(released template_fixture)
target_compile_definitions(test_template_released
                           PRIVATE RELEASED="${CMAKE_CURRENT_SOURCE_DIR}/released.tsv")

add_executable(template_driver driver.c)
target_link_libraries(template_driver template_fixture)
add_test(NAME template.differential
         COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/differential.py
                 $<TARGET_FILE:template_driver>)
set_tests_properties(template.differential PROPERTIES LABELS differential)
