unit_test(matching mqtt)
