unit_test(labels items)
unit_test(pages simulation)
unit_test(properties simulation)
target_compile_definitions(test_items_properties PRIVATE NAMES="${CMAKE_CURRENT_SOURCE_DIR}/names.txt")
