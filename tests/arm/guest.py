"""A small system with both programs, for Debian's 32-bit kernel in QEMU."""

from __future__ import annotations

import lzma
import re
import shutil
import subprocess
from collections.abc import Iterable, Mapping
from pathlib import Path

HERE = Path(__file__).resolve().parent


def find(sysroot: Path, pattern: str) -> Path:
    return next(sysroot.rglob(pattern))


def add_program(program: Path, sysroot: Path, root: Path) -> None:
    """Copies it with its loader and libraries."""
    shutil.copy(program, root / "bin")
    loader = find(sysroot, "ld-linux-armhf.so.3")
    shutil.copy(loader, root / "lib")
    listing = subprocess.check_output(["qemu-arm", "-L", sysroot, loader, "--list", program],
                                      text=True)
    for library in re.findall(r"^\s+lib\S+ => /(\S+)", listing, re.M):
        shutil.copy(sysroot / library, root / "lib")


def prepare(sysroot: Path, build: Path, work: Path, modules: Iterable[str],
            files: Mapping[str, str]) -> list[str]:
    """Returns the command that boots it, but for a board. It runs the file named "script"."""
    root = work / "root"
    for folder in ("bin", "dev", "lib", "modules", "proc", "sys"):
        (root / folder).mkdir(parents=True)
    shutil.copy(HERE / "init", root)
    shutil.copy(find(sysroot, "bin/busybox"), root / "bin")
    add_program(build / "daemon/lcdmuxd", sysroot, root)
    add_program(build / "client/lcdmux", sysroot, root)
    for name in modules:
        module = find(sysroot, f"{name}.ko*")
        code = module.read_bytes()
        (root / f"modules/{name}.ko").write_bytes(
            lzma.decompress(code) if module.suffix == ".xz" else code)
    for name, text in files.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    names = "\n".join(str(path.relative_to(root)) for path in root.rglob("*"))
    subprocess.run(["cpio", "--quiet", "-o", "-H", "newc", "-O", work / "initramfs"], cwd=root,
                   input=names, text=True, check=True)
    return ["qemu-system-arm", "-m", "256", "-nographic", "-no-reboot", "-nic", "none",
            "-kernel", str(find(sysroot, "vmlinuz-*")), "-initrd", str(work / "initramfs"),
            "-append", "console=ttyAMA0 loglevel=1 panic=-1"]
