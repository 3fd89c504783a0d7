foreach(name chart saver)
  unit_test(${name} home)
endforeach()
