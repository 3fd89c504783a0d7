unit_test(commands proto)
unit_test(words base)
