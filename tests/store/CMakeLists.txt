unit_test(payloads template_fixture)
unit_test(sources template_fixture)
unit_test(topics template_fixture)
unit_test(histories template_fixture)
unit_test(limits template_fixture)
unit_test(saved template_fixture)
unit_test(describe template_fixture)

# A benchmark, not a test: it prints what a message costs among 100 and 1,000 sources.
add_executable(store_scaling scaling.c)
target_link_libraries(store_scaling template_fixture)
