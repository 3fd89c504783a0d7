unit_test(commands proto)
unit_test(words base)
unit_test(array base)
