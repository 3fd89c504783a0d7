unit_test(http poll)
