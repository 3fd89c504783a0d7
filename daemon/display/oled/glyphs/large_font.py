"""Turns X11's public-domain font 9x15 into the rows of a C table, sorted by code point.

    large_font.py 9x15.pcf.gz table.inc

Its letters are seven pixels wide between two blank columns, so they fit a cell of 8x16.
"""

from __future__ import annotations

import gzip
import struct
import sys
from collections.abc import Iterator
from pathlib import Path

# Latin, Greek and Cyrillic; Vietnamese; punctuation, currencies and arrows; half-width katakana.
RANGES = [(0x20, 0x7E), (0xA1, 0x24F), (0x384, 0x3CE), (0x400, 0x4FF), (0x1E9E, 0x1EF9),
          (0x2010, 0x2027), (0x2030, 0x2030), (0x2070, 0x208E), (0x20A0, 0x20BF), (0x2190, 0x2199),
          (0xFF61, 0xFF9F)]
HEIGHT, ROW_BYTES = 15, 4
BITMAPS, ENCODINGS = 0x08, 0x20  # the kinds of table in a PCF file
BIG_ENDIAN_PADDED_TO_4 = 0x0E
NO_GLYPH = 0xFFFF


def find_table(pcf: bytes, wanted: int) -> bytes:
    (count,) = struct.unpack_from("<i", pcf, 4)
    for kind, layout, _, offset in struct.iter_unpack("<4i", pcf[8:8 + 16 * count]):
        if kind == wanted and layout == BIG_ENDIAN_PADDED_TO_4:
            return pcf[offset + 4:]
    sys.exit(f"{sys.argv[1]} is not laid out as expected; use the file from Debian's xfonts-base")


def read_glyphs(pcf: bytes) -> Iterator[tuple[int, list[int]]]:
    """Each code point with its rows of nine bits. The font stores each glyph as a whole cell."""
    bitmaps, encodings = find_table(pcf, BITMAPS), find_table(pcf, ENCODINGS)
    (count,) = struct.unpack_from(">i", bitmaps)
    offsets = struct.unpack_from(f">{count}i", bitmaps, 4)
    pixels = bitmaps[4 + 4 * count + 16:]
    first_low, last_low, first_high, _, _ = struct.unpack_from(">5H", encodings)
    for first, last in RANGES:
        for point in range(first, last + 1):
            high, low = divmod(point, 256)
            place = (high - first_high) * (last_low - first_low + 1) + low - first_low
            (index,) = struct.unpack_from(">H", encodings, 10 + 2 * place)
            if index != NO_GLYPH:
                rows = struct.unpack_from(f">{HEIGHT}I", pixels, offsets[index])
                yield point, [row >> (8 * ROW_BYTES - 9) for row in rows]


def fit(rows: list[int]) -> list[int] | None:
    """Drops a blank column at the left, or else at the right."""
    if not any(row & 0x100 for row in rows):
        return rows
    return None if any(row & 1 for row in rows) else [row >> 1 for row in rows]


def main(font: str, table: str) -> None:
    pcf = gzip.decompress(Path(font).read_bytes())
    glyphs = ((point, fit(rows)) for point, rows in read_glyphs(pcf))
    Path(table).write_text("".join(f"{{ {point}, {{ {{ {', '.join(map(str, rows))} }} }} }},\n"
                                   for point, rows in glyphs if rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
