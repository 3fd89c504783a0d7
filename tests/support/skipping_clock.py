"""Lets hours pass for a daemon, without waiting for them."""

import os
from pathlib import Path

from preload import preloading


class SkippingClock:
    """Start the daemon with `env`. It notices a skip when something next wakes it."""

    def __init__(self, folder: Path) -> None:
        self.file = folder / "clock-skip"
        self.file.touch()
        self.env = preloading("clock_preload", os.environ) | {"CLOCK_SKIP": str(self.file)}

    def skip(self, seconds: int) -> None:
        os.truncate(self.file, self.file.stat().st_size + seconds)
