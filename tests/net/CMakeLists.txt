unit_test(lines net)
