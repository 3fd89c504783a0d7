foreach(name chart menu saver)
  unit_test(${name} simulation)
endforeach()
