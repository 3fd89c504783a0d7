unit_test(excerpt homeassistant)
unit_test(templates template_fixture homeassistant)
