"""A 40x4 module: two HD44780s that share every line but E, behind a PCF8574."""

from __future__ import annotations

from dataclasses import replace

from panel import Backpack, Board, Cell, Chip, Controller, Module


class ControllerPair:
    """`halves` drive rows 1-2 and 3-4, each with its own glyphs, cursor and busy time."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.faults: list[str] = []
        self.halves = [Controller(replace(module, rows=2)) for _ in range(2)]
        for half in self.halves:
            half.faults = self.faults

    @property
    def clears(self) -> int:
        return sum(half.clears for half in self.halves)

    @property
    def cursor(self) -> bool:
        return any(half.cursor for half in self.halves)

    @property
    def blink(self) -> bool:
        return any(half.blink for half in self.halves)

    def power_cycle(self) -> None:
        for half in self.halves:
            half.power_cycle()

    def scramble(self, seed: int) -> None:
        for n, half in enumerate(self.halves):
            half.scramble(2 * seed + n)

    def cells(self) -> list[list[Cell]]:
        return [row for half in self.halves for row in half.cells()]

    def text(self) -> list[str]:
        return [row for half in self.halves for row in half.text()]


class TwoEnableBackpack(Chip):
    """P0 RS, P1 E of rows 3-4, P2 E of rows 1-2, P3 backlight, P4..P7 DB4..DB7; R/W is grounded."""

    def __init__(self, lcd: ControllerPair) -> None:
        self.enables = 0x04, 0x02  # some boards have them the other way round
        self.lines = [Backpack(half) for half in lcd.halves]
        self.power_cycle()

    def power_cycle(self) -> None:
        self.pins = self.untouched = 0xFF  # `untouched`: high since power-on
        for lines in self.lines:
            lines.pins = 0xFF & ~Backpack.RW

    @property
    def light(self) -> bool:
        return bool(self.pins & Backpack.LIGHT)

    def write(self, now: int, byte: int) -> None:
        shared = byte & ~sum(self.enables)
        for lines, enable in zip(self.lines, self.enables):
            if not (self.pins | byte) & enable:  # E stays low, so nothing counts
                lines.pins = shared
                continue
            # The first fall of E writes a stray byte, but is no driver's fault.
            if self.untouched & enable & ~byte:
                lines.write(now, lines.pins & ~Backpack.E)
            lines.write(now, shared | (Backpack.E if byte & enable else 0))
        self.pins, self.untouched = byte, self.untouched & byte

    def read(self, now: int) -> int | None:
        return self.pins


BOARDS = {"hd44780-40x4": Board(Module(40, 4, 37_000, 1_520_000, True),
                                ControllerPair, TwoEnableBackpack, 0x27)}
