# Each folder builds a library of its own name. app/daemon.c has the table that starts them.
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
add_library(services INTERFACE)
foreach(list IN LISTS lists)
  get_filename_component(folder ${list} DIRECTORY)
  get_filename_component(name ${folder} NAME)
  add_subdirectory(${name})
  target_link_libraries(services INTERFACE ${name})
endforeach()
