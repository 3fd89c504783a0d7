unit_test(format simulation state mqtt)
target_compile_definitions(test_state_format PRIVATE FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}")
