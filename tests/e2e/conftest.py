pytest_plugins = ["part_fixtures"]
