"""Prints figures, and keeps the score of targets."""

from __future__ import annotations


class Report:
    def __init__(self) -> None:
        self.met = self.missed = 0

    def figure(self, name: str, value: float, remark: str = "") -> None:
        print(f"  {name:52}{value:10.2f}  {remark}".rstrip(), flush=True)

    def at_most(self, name: str, value: float, limit: float, reason: str = "") -> None:
        met = value <= limit
        self.met += met
        self.missed += not met
        verdict = f"{'met' if met else 'MISSED'}: at most {limit:.2f}"
        self.figure(name, value, f"{verdict} ({reason})" if reason else verdict)

    def beside_lcdd(self, name: str, ours: float, theirs: float, factor: int) -> None:
        self.at_most(name, ours, theirs / factor, f"1/{factor} of LCDd's {theirs:.2f}")
