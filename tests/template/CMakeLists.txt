add_library(template_fixture STATIC fixture.c)
target_link_libraries(template_fixture PUBLIC store PkgConfig::CMOCKA)

unit_test(expressions template_fixture)
unit_test(filters template_fixture)
unit_test(layout template_fixture)
unit_test(mistakes template_fixture)
unit_test(clock template_fixture)
unit_test(next_change template_fixture)
unit_test(manual template_fixture)
target_compile_definitions(test_template_manual PRIVATE DOCS="${PROJECT_SOURCE_DIR}/docs")

add_executable(template_driver driver.c)
target_link_libraries(template_driver template_fixture)
add_test(NAME template.differential
         COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/differential.py
                 $<TARGET_FILE:template_driver>)
set_tests_properties(template.differential PROPERTIES LABELS differential)
