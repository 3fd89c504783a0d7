"""A strict model of an RW1063/HD44780 module, written from its data sheets.

Times are nanoseconds. An operation that arrives while the controller is busy
is dropped and recorded in `faults`.
"""

from __future__ import annotations

import random
from dataclasses import dataclass
from typing import Any

Cell = int | tuple[int, ...]  # a ROM code, or the eight pixel rows of a custom glyph
CUSTOM = "▒"  # how text() shows a custom glyph
A00 = {code: chr(code) for code in range(0x20, 0x7E)}
A00 |= {code: chr(0xFF61 + code - 0xA1) for code in range(0xA1, 0xDF)}
A00 |= {0x5C: "¥", 0x7E: "→", 0x7F: "←", 0xA5: "·", 0xDF: "°", 0xE0: "α", 0xE1: "ä", 0xE2: "β",
        0xE3: "ε", 0xE4: "µ", 0xE5: "σ", 0xE6: "ρ", 0xE8: "√", 0xEC: "¢", 0xEE: "ñ", 0xEF: "ö",
        0xF2: "θ", 0xF3: "∞", 0xF4: "Ω", 0xF5: "ü", 0xF6: "Σ", 0xF7: "π", 0xFD: "÷", 0xFF: "█",
        0xA0: " ", 0xFE: " "}
# Where the address counter jumps: (address, step) -> address
ENDS_OF_TWO_LINES = {(0x27, 1): 0x40, (0x67, 1): 0, (0x40, -1): 0x27, (0, -1): 0x67}
ENDS_OF_ONE_LINE = {(0x4F, 1): 0, (0, -1): 0x4F}


@dataclass(frozen=True)
class Module:
    cols: int
    rows: int
    write_ns: int  # time to execute any operation but Clear and Home
    clear_ns: int
    backpack: bool  # behind an expander, else native I2C


@dataclass(frozen=True)
class Board:
    """What a Bus builds: `lcd` from the module, then `chip` and `light` from that."""

    module: Module
    lcd: type
    chip: type[Chip]
    address: int
    light: type[Chip] | None = None


MODULES = {
    "amc2004a": Module(20, 4, 48_000, 1_980_000, False),
    "amc0802b": Module(8, 2, 48_000, 1_980_000, False),
    "wh2004a2": Module(20, 4, 18_500, 760_000, False),
    "mc20805a": Module(8, 2, 18_500, 760_000, True),
    "hd44780-16x2": Module(16, 2, 37_000, 1_520_000, True),
    "hd44780-16x4": Module(16, 4, 37_000, 1_520_000, True),
    "hd44780-20x4": Module(20, 4, 37_000, 1_520_000, True),
    "hd44780-40x2": Module(40, 2, 37_000, 1_520_000, True),
}


class Controller:
    """The instruction set, the two memories and the glass."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.faults: list[str] = []
        self.clears = 0
        self.power_cycle()

    def power_cycle(self) -> None:
        self.ddram = bytearray(b" " * 128)
        self.cgram = bytearray(random.Random(1).choices(range(32), k=64))
        self.counter, self.in_cgram, self.shift = 0, False, 0
        self.step, self.auto_shift = 1, False
        self.on = self.cursor = self.blink = self.two_lines = False
        self.eight_bit = True
        self.half: int | None = None  # first nibble of a 4-bit transfer
        self.busy_until = 0

    def scramble(self, seed: int) -> None:
        """Leaves every register and memory cell as electrical noise might."""
        rng = random.Random(seed)
        self.ddram = bytearray(rng.randbytes(128))
        self.cgram = bytearray(rng.choices(range(32), k=64))
        self.counter, self.shift = rng.randrange(40), rng.randrange(40)
        self.step = rng.choice((1, -1))
        (self.in_cgram, self.auto_shift, self.on, self.cursor, self.blink, self.two_lines,
         four_bit) = (rng.random() < 0.5 for _ in range(7))
        if self.module.backpack:
            self.eight_bit = not four_bit
            self.half = rng.choice((None, 0, rng.randrange(16))) if four_bit else None

    def fault(self, text: str) -> None:
        self.faults.append(text)

    def too_early(self, now: int, what: str, value: int) -> bool:
        if now < self.busy_until:
            early = (self.busy_until - now) / 1000
            self.fault(f"{what} 0x{value:02x} came {early:.1f} us before the controller was ready")
        return now < self.busy_until

    def execute(self, now: int, is_data: bool, byte: int) -> None:
        if self.too_early(now, "data" if is_data else "command", byte):
            return
        slow = not is_data and 0 < byte < 4
        self.busy_until = now + (self.module.clear_ns if slow else self.module.write_ns)
        if is_data:
            self._store(byte)
        else:
            self._command(byte)

    def read(self, now: int, is_data: bool) -> int:
        if is_data:
            return (self.cgram if self.in_cgram else self.ddram)[self.counter]
        return self.counter | (0x80 if now < self.busy_until else 0)

    def advance(self, step: int) -> None:
        if self.in_cgram:
            self.counter = (self.counter + step) % 64
            return
        ends = ENDS_OF_TWO_LINES if self.two_lines else ENDS_OF_ONE_LINE
        self.counter = ends.get((self.counter, step), (self.counter + step) % 128)

    def _store(self, byte: int) -> None:
        if self.in_cgram:
            self.cgram[self.counter] = byte & 0x1F
        else:
            self.ddram[self.counter] = byte
            self.shift += self.step if self.auto_shift else 0
        self.advance(self.step)

    def _command(self, byte: int) -> None:
        if byte & 0x80:
            self.counter, self.in_cgram = byte & 0x7F, False
        elif byte & 0x40:
            self.counter, self.in_cgram = byte & 0x3F, True
        elif byte & 0x20:
            self.eight_bit, self.two_lines = bool(byte & 0x10), bool(byte & 0x08)
            if not self.eight_bit and not self.module.backpack:
                self.fault("Function Set with DL=0 on the I2C interface")
        elif byte & 0x10:
            if byte & 0x08:
                self.shift += -1 if byte & 0x04 else 1
            else:
                self.advance(1 if byte & 0x04 else -1)
        elif byte & 0x08:
            self.on, self.cursor, self.blink = bool(byte & 4), bool(byte & 2), bool(byte & 1)
        elif byte & 0x04:
            self.step, self.auto_shift = 1 if byte & 2 else -1, bool(byte & 1)
        elif byte:
            self.counter, self.in_cgram, self.shift = 0, False, 0
            if byte == 1:
                self.ddram, self.step = bytearray(b" " * 128), 1
                self.clears += 1

    def cells(self) -> list[list[Cell]]:
        """What a person sees, row by row."""
        return [[self._cell(row, col) for col in range(self.module.cols)]
                for row in range(self.module.rows)]

    def _cell(self, row: int, col: int) -> Cell:
        line, along = row % 2, row // 2 * self.module.cols + col + self.shift
        if not self.on or (line and not self.two_lines):
            return 0x20
        code = self.ddram[line * 0x40 + along % (40 if self.two_lines else 80)]
        return code if code >= 16 else tuple(self.cgram[code % 8 * 8:code % 8 * 8 + 8])

    def text(self) -> list[str]:
        return ["".join(CUSTOM if isinstance(cell, tuple) else A00.get(cell, "�")
                        for cell in row) for row in self.cells()]


class Chip:
    """What answers at an address. By default it has no state, and reads as an idle bus."""

    def __init__(self, lcd: Any) -> None:
        self.lcd = lcd

    def power_cycle(self) -> None:
        pass

    def scramble(self, seed: int) -> None:
        pass

    def acks_read(self) -> bool:
        return True

    def start(self) -> None:
        pass

    def write(self, now: int, byte: int) -> None:
        raise NotImplementedError

    def read(self, now: int) -> int | None:
        return 0xFF


class NativeI2C(Chip):
    """The RW1063's own write-only interface: control bytes with Co and A0."""

    def acks_read(self) -> bool:
        return False

    def start(self) -> None:
        self.want_control, self.last_control, self.is_data = True, False, False

    def write(self, now: int, byte: int) -> None:
        if self.want_control:
            self.want_control = False
            self.last_control, self.is_data = not byte & 0x80, bool(byte & 0x40)
        else:
            self.lcd.execute(now, self.is_data, byte)
            self.want_control = not self.last_control


class Backpack(Chip):
    """A PCF8574 wired the common way: P0 RS, P1 R/W, P2 E, P3 backlight, P4..P7 DB4..DB7."""

    RS, RW, E, LIGHT = 1, 2, 4, 8

    def __init__(self, lcd: Controller) -> None:
        self.lcd = lcd
        self.power_cycle()

    def power_cycle(self) -> None:
        self.pins = 0xFF

    @property
    def light(self) -> bool:
        return bool(self.pins & self.LIGHT)

    def write(self, now: int, byte: int) -> None:
        before, self.pins = self.pins, byte
        changed = before ^ byte
        if byte & self.E and changed & (self.RS | self.RW):
            self.lcd.fault("RS or R/W changed as E rose or while it was high")
        if changed & before & self.E:
            if not before & self.RW and changed & (0xF0 | self.RS | self.RW):
                self.lcd.fault("data, RS or R/W changed as E fell: no hold time")
            self._strobe(now, before)

    def _strobe(self, now: int, pins: int) -> None:
        lcd, nibble, is_data = self.lcd, pins >> 4, bool(pins & self.RS)
        if not lcd.eight_bit and lcd.half is None:
            if pins & self.RW or not lcd.too_early(now, "nibble", nibble):
                lcd.half = nibble
            return
        # DB0..DB3 are unconnected and pulled up, so 8-bit mode reads them as ones.
        byte = nibble << 4 | 0x0F if lcd.half is None else lcd.half << 4 | nibble
        lcd.half = None
        if not pins & self.RW:
            lcd.execute(now, is_data, byte)
        elif is_data:
            lcd.advance(lcd.step)

    def read(self, now: int) -> int | None:
        if self.pins & (self.RW | self.E) != self.RW | self.E:
            return self.pins
        byte: int = self.lcd.read(now, bool(self.pins & self.RS))
        return self.pins & (0x0F | (byte if self.lcd.half is None else byte << 4) & 0xF0)


BOARDS = {name: Board(module, Controller, Backpack, 0x27) if module.backpack
          else Board(module, Controller, NativeI2C, 0x3C) for name, module in MODULES.items()}
