pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# unit_test(NAME LIBRARY...) builds NAME.c of the calling folder as the test FOLDER.NAME.
function(unit_test name)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  add_executable(test_${folder}_${name} ${name}.c)
  target_link_libraries(test_${folder}_${name} ${ARGN} PkgConfig::CMOCKA)
  add_test(NAME ${folder}.${name} COMMAND test_${folder}_${name})
  set_tests_properties(${folder}.${name} PROPERTIES LABELS unit)
endfunction()

add_subdirectory(proto)
add_subdirectory(text)
add_subdirectory(template)
add_subdirectory(store)
add_subdirectory(panel)
