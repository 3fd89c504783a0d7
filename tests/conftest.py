from pathlib import Path

pytest_plugins = sorted(path.stem for path in Path(__file__).parent.glob("support/*_fixtures.py"))
