"""A virtual /dev/spidevN.N with an OLED on it, and the GPIO lines of its DC and RES pins."""

from __future__ import annotations

import errno
import struct

from bus import REQUEST, Bus
from preload import preloading

OPEN_SPI, SET_MODE, SET_SPEED, TRANSFER, REQUEST_LINES, SET_LINES, RELEASE_LINES = range(4, 11)
DC, RESET = 24, 25
# Of struct gpio_v2_line_request: offsets, flags, the first attribute, and the number of lines.
LINE_REQUEST = struct.Struct("64I32xQ24xI4xQQ216xI28x")
LINE_VALUES = struct.Struct("QQ")
OUTPUT, PULL_UP, OUTPUT_VALUES = 1 << 3, 1 << 8, 2
CHIP_LINES = 54
RESET_NS = 10_000  # the shortest pulse, and the shortest wait after it


class SpiBus(Bus):
    """As a Bus, but nothing answers on I2C, and nothing on SPI is ever acknowledged.

    Of its faults, `missing`, `unplugged` and `cut_after` apply. With `has_reset`, RES is on a line
    that is low unless driven, and the controller works only after a pulse on it.
    """

    def __init__(self, module: str, has_reset: bool = True) -> None:
        super().__init__(module)
        self.device = self.device.replace("i2c-", "spidev") + ".0"
        self.env = preloading("spi_preload", self.env)
        self.has_reset = has_reset
        self.keeps_bias = True  # whether a pull-up outlasts the request for its line
        self.lines_busy = False  # another program has them
        self.mode = 0  # spidev keeps it from the last program, and the speed too
        self.hz = 125_000_000
        self.resets = 0
        self._offsets: tuple[int, ...] = ()
        self._pulled_up = False
        self._levels: dict[int, bool] = {}
        self._reset_changed = 0

    def _chip_at(self, address: int) -> None:
        return None

    def _answer(self, packet: bytes) -> tuple[int, int, bytes]:
        now, kind, number = REQUEST.unpack_from(packet)
        data, error = packet[REQUEST.size:], 0
        if kind < OPEN_SPI:
            return super()._answer(packet)
        if self.missing and kind < REQUEST_LINES:
            error = errno.ENOENT if kind == OPEN_SPI else errno.ESHUTDOWN
        elif kind == SET_MODE:
            self.mode = number
        elif kind == SET_SPEED:
            self.hz = number
        elif kind == TRANSFER:
            error = self._send(now, number or self.hz, data)
        elif kind == REQUEST_LINES:
            error = self._request(now, data)
        elif kind == SET_LINES:
            self._drive(now, *LINE_VALUES.unpack(data))
        elif kind == RELEASE_LINES:
            self._drive(now, -1 if self._pulled_up and self.keeps_bias else 0, -1)
        return now, error, b""

    def _request(self, now: int, request: bytes) -> int:
        *offsets, flags, attribute, values, mask, count = LINE_REQUEST.unpack(request)
        if not flags & OUTPUT or max(offsets[:count]) >= CHIP_LINES:
            return errno.EINVAL
        if self.lines_busy:
            return errno.EBUSY
        self._offsets, self._pulled_up = tuple(offsets[:count]), bool(flags & PULL_UP)
        self._drive(now, values & mask if attribute == OUTPUT_VALUES else 0, -1)
        return 0

    def _drive(self, now: int, bits: int, mask: int) -> None:
        was_high = self._levels.get(RESET, False)
        self._levels |= {line: bool(bits >> i & 1)
                         for i, line in enumerate(self._offsets) if mask >> i & 1}
        if not self.has_reset or self._levels.get(RESET, False) == was_high:
            return
        if was_high:
            self.lcd.power_cycle()
            self.resets += 1
        elif now - self._reset_changed < RESET_NS:
            self.lcd.fault("the reset pulse was too short")
        self._reset_changed = now

    def _objection(self, now: int, hz: int) -> str | None:
        if self.mode not in (0, 3):
            return f"SPI was written in mode {self.mode}"
        if hz > self.lcd.SPI_HZ:
            return f"SPI was written at {hz} Hz"
        if DC not in self._levels:
            return "DC was left floating"
        if self.has_reset and not (self.resets and self._levels[RESET]
                                   and now - self._reset_changed >= RESET_NS):
            return "SPI was written before a reset had ended"
        return None

    def _send(self, now: int, hz: int, data: bytes) -> int:
        """Passes the transfer to `chip` as the I2C message that means the same."""
        arrived = data[:self.cut_after]
        if self.cut_after is not None:
            self.cut_after = self.cut_after - len(data) if arrived == data else None
        self.calls += 1
        self.bytes += len(arrived)
        self.wire_ns += len(arrived) * 8_000_000_000 // hz
        if objection := self._objection(now, hz):
            self.lcd.fault(objection)
        elif not self.unplugged:
            self.chip.start()
            for byte in bytes([0x40 * self._levels[DC]]) + arrived:
                self.chip.write(now, byte)
        return 0 if arrived == data else errno.EIO
