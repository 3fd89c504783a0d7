"""The manual is installed whole, where the manual pages say."""

import os
import re
from pathlib import Path

from harness import BUILD, ROOT, run


def test_every_page_is_installed_and_every_link_leads_somewhere(tmp_path):
    result = run("cmake", "--install", BUILD, umask=0o077,
                 env={**os.environ, "DESTDIR": str(tmp_path)})
    assert result.returncode == 0, result.stderr
    named = {re.search(r"(/\S+)\\fR\.\S* Its", page.read_text())[1]
             for page in tmp_path.rglob("man?/lcdmux*")}
    assert len(named) == 1
    manual = Path(f"{tmp_path}{named.pop()}")

    pages = [page.relative_to(ROOT / "docs") for page in ROOT.glob("docs/**/*.md")]
    pages.append("overview.md")
    assert "(guides/first-page.md)" in (manual / "README.md").read_text()
    assert {(manual / page).stat().st_mode & 0o777 for page in pages} == {0o644}
    links = [(manual / page).parent / target for page in pages for target in
             re.findall(r'(?:\]\(|src="|href=")([\w./-]+)["#)]', (manual / page).read_text())]
    assert len(links) > 100 and [link for link in links if not link.exists()] == []
