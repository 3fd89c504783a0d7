add_library(lcdproc_fixture STATIC fixture.c)
target_link_libraries(lcdproc_fixture PUBLIC simulation lcdproc)

unit_test(tokens lcdproc)
unit_test(screens lcdproc_fixture)
unit_test(widgets lcdproc_fixture)
unit_test(keys lcdproc_fixture)
unit_test(menus lcdproc_fixture)
unit_test(limits lcdproc_fixture)
