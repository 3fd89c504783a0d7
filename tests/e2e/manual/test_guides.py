"""Each guide works from start to result, as it is printed."""

import pytest

from guide_reader import GUIDES
from guide_stories import follow_guide
from harness import ROOT


@pytest.mark.parametrize("guide", sorted(path.stem for path in GUIDES.glob("*.md")))
def test_the_guide_leads_to_its_pictures(machine, guide):
    shown = follow_guide(machine, guide)
    prefix = guide.partition("-")[0]
    assert set(shown) == {path.stem for path in ROOT.glob(f"docs/images/guides/{prefix}-*.png")}
