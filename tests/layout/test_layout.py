"""The rules of docs/architecture.md on what may include and call what."""

import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

# From the bottom up. A folder may include itself and those of lower rows.
LAYERS = [
    ["proto/base"], ["proto"], ["client", "host", "hw", "text"], ["json"], ["template", "display"],
    ["store", "render"], ["items"], ["board"], ["config"], ["hub", "setup"], ["net"],
    ["services"], ["app"], ["main.c"],
]
LEVEL = {folder: level for level, row in enumerate(LAYERS) for folder in row}
CORE = {"text", "json", "template", "store", "render", "items", "board"}
OUTSIDE = {"host", "hw", "display"}


def sources(pattern):
    return sorted(path for top in ("daemon", "proto", "client")
                  for path in (ROOT / top).rglob(pattern))


def name_of(path):
    return str(path.relative_to(ROOT)).removeprefix("daemon/")


def folder_of(name):
    return "proto/base" if name.startswith("proto/base/") else name.split("/")[0]


def may_include(name, header):
    own, other = folder_of(name), folder_of(header)
    if own == other == "services":
        return Path(name.split("/")[1]).stem == Path(header.split("/")[1]).stem
    if own in CORE and other in OUTSIDE or other == "client" != own:
        return False
    return own == other or LEVEL[other] < LEVEL[own]


@pytest.mark.parametrize("name, header, allowed", [
    ("board/a.c", "store/b.h", True), ("store/a.c", "board/b.h", False),
    ("host/a.c", "template/b.h", False), ("board/a.c", "host/clock.h", False),
    ("services/web/a.c", "services/web/b.h", True),
    ("services/web/a.c", "services/mqtt/b.h", False),
    ("net/a.c", "services/web/b.h", False), ("client/a.c", "text/b.h", False),
])
def test_the_rule_tells_right_from_wrong(name, header, allowed):
    assert may_include(name, header) == allowed


def test_no_folder_includes_one_above_it_and_no_service_another():
    includes = [(name_of(path), header) for path in sources("*.[ch]")
                for header in re.findall(r'(?m)^#include "(.*\.h)"', path.read_text())]
    assert len(includes) > 500
    assert [pair for pair in includes if not may_include(*pair)] == []


def test_only_hw_calls_the_kernels_devices():
    callers = {folder_of(name_of(path)) for path in (ROOT / "daemon").rglob("*.c")
               if re.search(r"\bioctl\(", path.read_text())}
    assert callers == {"hw"}


@pytest.mark.parametrize("order", [1, -1], ids=["forwards", "backwards"])
def test_every_header_can_be_included_beside_every_other(order):
    text = "".join(f'#include "{name_of(path)}"\n' for path in sources("*.h")[::order])
    result = subprocess.run(
        ["cc", "-fsyntax-only", "-Werror", "-D_GNU_SOURCE", "-DLCDMUX_VERSION=", f"-I{ROOT}",
         f"-I{ROOT / 'daemon'}", "-xc", "-"], input=text, capture_output=True, text=True,
        check=False)
    assert (result.returncode, result.stderr) == (0, "")
