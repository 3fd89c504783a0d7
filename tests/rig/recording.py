"""Plays what a Bus recorded to a character module's model, with the same timing but no waiting.

The daemon never reads from a display, so what it sends cannot depend on the damage. One recording
of a repair can therefore be tried on a thousand kinds.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from panel import Board

Recording = list[tuple[int, list[tuple[int, int]]]]  # for each message: address, [(ns, byte)]
SILENCE = 100_000_000  # ns; no pause within a heal is as long


def contents(recording: Recording) -> list[tuple[int, bytes]]:
    return [(address, bytes(byte for _, byte in written)) for address, written in recording]


def bursts(recording: Recording) -> list[Recording]:
    """Cuts a recording at each silence."""
    found: list[Recording] = []
    last = -SILENCE
    for address, written in recording:
        if written:
            if written[0][0] - last >= SILENCE:
                found.append([])
            found[-1].append((address, written))
            last = written[-1][0]
    return found


def repeated(recording: Recording) -> Recording | None:
    """The latest burst that says the same as the one before it: on an idle bus, a whole heal."""
    found = bursts(recording)[::-1]
    return next((burst for burst, before in zip(found, found[1:])
                 if contents(burst) == contents(before)), None)


class Player:
    """A module on no bus. It can be copied with copy.deepcopy()."""

    def __init__(self, board: Board) -> None:
        self.address = board.address
        self.lcd: Any = board.lcd(board.module)
        self.chip: Any = board.chip(self.lcd)
        self.light: Any = board.light(self.lcd) if board.light else None
        self.now = 0

    def disturb(self, seed: int | None) -> None:
        """As Bus.disturb()."""
        for part in [self.lcd, self.chip] + ([self.light] if self.light else []):
            if seed is None:
                part.power_cycle()
            else:
                part.scramble(seed)

    def _delay_for(self, recording: Recording) -> int:
        return self.now + SILENCE - next(written for _, written in recording if written)[0][0]

    def _addressed(self, address: int) -> Any:
        chip = self.chip if address == self.address else self.light
        chip.start()
        return chip

    def steps(self, recording: Recording) -> Iterator[bool]:
        """Yields after each byte whether it ended a message."""
        later = self._delay_for(recording)
        for address, written in recording:
            chip = self._addressed(address)
            for count, (ns, byte) in enumerate(written, 1):
                self.now = ns + later
                chip.write(self.now, byte)
                yield count == len(written)

    def play(self, recording: Recording) -> None:
        later = self._delay_for(recording)
        for address, written in recording:
            write = self._addressed(address).write
            for ns, byte in written:
                write(ns + later, byte)
            self.now = written[-1][0] + later if written else self.now

    def looks(self) -> tuple[object, ...]:
        """All that a person sees."""
        light = self.light or self.chip
        return (self.lcd.cells(), self.lcd.cursor, self.lcd.blink,
                getattr(self.lcd, "contrast", None), getattr(self.lcd, "booster", None),
                getattr(light, "color", getattr(light, "light", None)),
                getattr(light, "blinking", None))
