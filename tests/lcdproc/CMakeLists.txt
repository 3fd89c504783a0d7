add_library(lcdproc_visit STATIC visit.c)
target_link_libraries(lcdproc_visit PUBLIC home lcdproc)

unit_test(tokens lcdproc)
unit_test(turns lcdproc_visit)
unit_test(widgets lcdproc_visit)
unit_test(keys lcdproc_visit)
unit_test(menus lcdproc_visit)
unit_test(limits lcdproc_visit)
