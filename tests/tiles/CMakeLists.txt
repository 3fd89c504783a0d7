unit_test(values items template_fixture)
