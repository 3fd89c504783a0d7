unit_test(span json)
unit_test(fast json)
