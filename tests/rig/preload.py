"""Builds the libraries that stand in for device nodes, and puts them into an environment."""

from __future__ import annotations

import atexit
import functools
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path


@functools.cache
def _library(name: str) -> str:
    folder = tempfile.mkdtemp(prefix="rig-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    library, source = f"{folder}/{name}.so", Path(__file__).with_name(f"{name}.c")
    subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", library, source,
                    "-ldl"], check=True)
    return library


def preloading(name: str, env: Mapping[str, str]) -> dict[str, str]:
    """A copy of `env` that loads NAME.c, also into programs built with a sanitizer."""
    added = {"LD_PRELOAD": _library(name), "ASAN_OPTIONS": "verify_asan_link_order=0"}
    return dict(env) | {key: f"{env[key]}:{value}" if env.get(key) else value
                        for key, value in added.items()}
