"""Draws the rows of `get pixels` as the manual's pictures."""

from PIL import Image

BEZEL = 4
LIT, BLUE, DOT, BLACK = (235, 245, 255), (40, 85, 235), (32, 70, 210), (8, 10, 16)


def module_glass(rows: list[str]) -> Image.Image:
    glass = Image.new("RGB", (len(rows[0]) // 16 * 6 - 1, len(rows) * 9 - 1), BLUE)
    for row, digits in enumerate(rows):
        for index, dots in enumerate(bytes.fromhex(digits.strip("|"))):
            for x in range(5):
                glass.putpixel((index // 8 * 6 + x, row * 9 + index % 8),
                               LIT if dots >> 4 - x & 1 else DOT)
    return glass


def draw(rows: list[str], scale: int) -> Image.Image:
    if "|" in rows[0]:
        glass, ground = module_glass(rows), BLUE
    else:
        size = len(rows[0]) * 4, len(rows)
        glass, ground = Image.new("RGB", size, BLACK), BLACK
        glass.paste(LIT, (0, 0), Image.frombytes("1", size, bytes.fromhex("".join(rows))))
    framed = Image.new("RGB", (glass.width + 2 * BEZEL, glass.height + 2 * BEZEL), ground)
    framed.paste(glass, (BEZEL, BEZEL))
    return framed.resize((framed.width * scale, framed.height * scale), Image.NEAREST)
