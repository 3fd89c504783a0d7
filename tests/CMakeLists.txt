pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# unit_test(NAME LIBRARY...) builds NAME.c of the calling folder as the test FOLDER.NAME.
function(unit_test name)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  add_executable(test_${folder}_${name} ${name}.c)
  target_link_libraries(test_${folder}_${name} ${ARGN} PkgConfig::CMOCKA)
  add_test(NAME ${folder}.${name} COMMAND test_${folder}_${name})
  set_tests_properties(${folder}.${name} PROPERTIES LABELS unit)
endfunction()

# Link with full_config to read configurations that have the services' sections and sources.
add_library(register_services OBJECT register_services.c)
target_link_libraries(register_services PUBLIC services)
add_library(full_config INTERFACE)
target_link_libraries(full_config INTERFACE register_services $<TARGET_OBJECTS:register_services>)

# A folder that is named after an optional part is left out with it.
file(GLOB lists CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
foreach(list IN LISTS lists)
  get_filename_component(folder ${list} DIRECTORY)
  string(TOUPPER LCDMUX_WITH_${folder} option)
  if(NOT DEFINED ${option} OR ${option})
    add_subdirectory(${folder})
  endif()
endforeach()
