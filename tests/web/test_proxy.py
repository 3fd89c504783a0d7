"""The page under a path of a reverse proxy, set up as docs/containers.md says."""

import re

import pytest
from selenium.webdriver import Keys

from harness import ROOT
from nginx_harness import nginx
from web_harness import EDIT, Web

REQUESTED = "return performance.getEntriesByType('resource').map((entry) => entry.name)"


# Some of these are also the daemon's own paths.
@pytest.mark.parametrize("path", ["/lcd", "/api/v1/hall.display", "/Küche"])
def test_the_page_asks_for_nothing_outside_its_path(start_daemon, page, tmp_path, path):
    web = Web(start_daemon, EDIT)
    location = re.search(r"(?s)```nginx\n(.*?)```", (ROOT / "docs/containers.md").read_text())[1]
    with nginx(tmp_path, location.replace("/lcd", path).replace("4479", str(web.port))) as address:
        page.open(web, address + path)
        page.type("#message", "Through" + Keys.ENTER)
        web.daemon.wait_rows("Through")
        page.wait_panel("#glass", "Through")
        base, requested = page.browser.current_url, page.browser.execute_script(REQUESTED)
    assert base != f"{address}/" and any(url.startswith(f"{base}api/") for url in requested)
    assert [url for url in requested if not url.startswith(base)] == []
