foreach(name chart menu pages saver)
  unit_test(${name} simulation)
endforeach()
