unit_test(span json)
