"""Draws the fonts and icons of an OLED into C tables, which raster/font.c includes.

    fonts.py /usr/share icons.txt sprites.inc
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

ASCII = [(0x20, 0x7E), (0xB0, 0xB0), (0x20AC, 0x20AC), (0x2212, 0x2212)]
EUROPEAN = [*ASCII, (0xA1, 0x17F), (0x218, 0x21B), (0x384, 0x3CE), (0x400, 0x45F), (0x490, 0x491),
            (0x2013, 0x2026), (0x2082, 0x2083)]
# With Vietnamese, more punctuation, currencies, arrows and half-width katakana.
EXTENDED = [(0x20, 0x7E), (0xA1, 0x24F), (0x384, 0x3CE), (0x400, 0x4FF), (0x1E9E, 0x1EF9),
            (0x2010, 0x2027), (0x2030, 0x2030), (0x2070, 0x208E), (0x20A0, 0x20BF),
            (0x2190, 0x2199), (0xFF61, 0xFF9F)]

HEADLINE_HEIGHTS = [10, 12, 14, 17, 20, 24, 28, 32, 36, 42, 48, 56]  # of a digit
TALLEST_EUROPEAN = 24  # in taller type, hardly a word would fit the glass
ICON_SIZES = [12, 16, 24, 32, 40, 48, 64]
OVERSAMPLING = 8


class Sprite(NamedTuple):
    image: Image.Image  # cropped to its lit pixels
    left: int
    top: int
    advance: int


Face = dict[int, Sprite]


def installed(path: str, package: str) -> Path:
    file = Path(sys.argv[1], path)
    if not file.exists():
        sys.exit(f"{file} is missing; install {package}, or set -DLCDMUX_WITH_OLED=OFF")
    return file


def load(file: Path, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(str(file), size, layout_engine=ImageFont.Layout.BASIC)


def threshold(image: Image.Image) -> Image.Image:
    return image.point([0] * 124 + [255] * 132, "1")


def cropped(image: Image.Image, x: int, y: int, advance: int) -> Sprite:
    """x and y are the place in the image from which the sprite's position counts."""
    box = image.getbbox() or (x, y, x, y)
    return Sprite(image.crop(box), box[0] - x, box[1] - y, advance)


def letter(font: ImageFont.FreeTypeFont, point: int, anchor: str) -> Sprite:
    size = int(font.size)
    image = Image.new("L", (3 * size, 3 * size))
    ImageDraw.Draw(image).text((size, 3 * size // 2), chr(point), 255, font, anchor)
    return cropped(threshold(image), size, 3 * size // 2, round(font.getlength(chr(point))))


def letters(font: ImageFont.FreeTypeFont, ranges: list[tuple[int, int]], anchor: str) -> Face:
    """Leaves out those for which the font draws its substitute, which may be its "?"."""
    substitute = letter(font, 0xFFF0, anchor)
    face = {point: letter(font, point, anchor)
            for first, last in ranges for point in range(first, last + 1)}
    return {point: sprite for point, sprite in face.items() if sprite != substitute or point < 0x7F}


def cell_font(name: str, package: str, height: int) -> Face:
    return letters(load(installed(f"fonts/X11/misc/{name}.pcf.gz", package), height),
                   EXTENDED, "la")


def large_font() -> Face:
    """Its letters have a blank column at each side. Without one, they fit a cell of 8x16."""
    face = cell_font("9x15", "xfonts-base", 15)
    return {point: sprite._replace(left=max(sprite.left - 1, 0))
            for point, sprite in face.items() if sprite.image.width <= 8}


def headline_font(height: int) -> Face:
    file = installed("fonts/truetype/roboto/unhinted/RobotoCondensed-Bold.ttf",
                     "fonts-roboto-unhinted")
    font = next(font for font in (load(file, size) for size in range(2 * height, height, -1))
                if letter(font, ord("H"), "ls").image.height <= height)
    face = letters(font, EUROPEAN if height <= TALLEST_EUROPEAN else ASCII, "ls")
    # Hinting may make digits differ in width, and then one that changes would move the others.
    digits = range(ord("0"), ord("9") + 1)
    advance = max(face[digit].advance for digit in digits)
    return face | {digit: face[digit]._replace(advance=advance) for digit in digits}


def icon_outlines(package: str, style_sheet: str, font: str) -> tuple[dict[str, str], Path]:
    css = installed(f"{package}/css/{style_sheet}", package).read_text()
    points = re.findall(r'\.([\w-]+):before\s*\{\s*content:\s*"\\(\w+)"', css)
    return ({name: chr(int(point, 16)) for name, point in points},
            installed(f"fonts/truetype/{font}", package))


def read_icons(sheet: Path) -> Iterator[tuple[int, Image.Image]]:
    """Each icon's character, with its picture in shades of grey, far larger than any glass."""
    size = OVERSAMPLING * ICON_SIZES[-1]
    fonts = [icon_outlines("fonts-materialdesignicons-webfont", "materialdesignicons.css",
                           "materialdesignicons-webfont/materialdesignicons-webfont.ttf"),
             icon_outlines("fonts-material-design-icons-iconfont", "material-design-icons.css",
                           "material-design-icons-iconfont/MaterialIcons-Regular.ttf")]
    words = re.sub("//.*", "", sheet.read_text(encoding="utf-8")).split()
    for character, name in zip(words[::2], words[1::2]):
        points, file = fonts[0] if name.startswith("mdi-") else fonts[1]
        image = Image.new("L", (2 * size, 2 * size))
        ImageDraw.Draw(image).text((size // 2, size // 2), points[name], 255, load(file, size))
        yield ord(character), image.crop(image.getbbox())


def fitted_icon(picture: Image.Image, width: int, height: int) -> Image.Image:
    scale = min(width / picture.width, height / picture.height)
    small = picture.resize((round(picture.width * scale), round(picture.height * scale)),
                           Image.Resampling.BOX)
    return threshold(small)


def icon_face(icons: dict[int, Image.Image], width: int, height: int, top: int = 0) -> Face:
    """Each as large as fits a box of that size, and centred in it."""
    fitted = {point: fitted_icon(picture, width, height) for point, picture in icons.items()}
    return {point: Sprite(image, (width - image.width) // 2, top + (height - image.height) // 2,
                          width) for point, image in fitted.items()}


class Tables:
    def __init__(self) -> None:
        self.bits = bytearray()
        self.sprites: list[str] = []
        self.text = ""

    def add_table(self, kind: str, name: str, rows: Iterable[object]) -> None:
        self.text += f"static const {kind} {name}[] = {{\n"
        self.text += "".join(f"{row},\n" for row in rows) + "};\n"

    def add_face(self, size: int, face: Face) -> str:
        first = len(self.sprites)
        for point, (image, left, top, advance) in sorted(face.items()):
            self.sprites.append(f"{{ {point}, {len(self.bits)}, {image.width}, {image.height}, "
                                f"{left}, {top}, {advance} }}")
            self.bits += image.tobytes() if image.width else b""
        return f"{{ {size}, {first}, {len(face)} }}"

    def add_family(self, name: str, faces: Iterable[tuple[int, Face]]) -> None:
        self.add_table("struct face", name, [self.add_face(size, face) for size, face in faces])


def main(sheet: str, output: str) -> None:
    icons = dict(read_icons(Path(sheet)))
    tables = Tables()
    tables.add_family("cell_faces", [
        (12, cell_font("ter-u12n_unicode", "xfonts-terminus", 12)),
        (16, large_font()),
        (32, cell_font("ter-u32b_unicode", "xfonts-terminus", 32) | icon_face(icons, 15, 20, 6))])
    tables.add_family("headline_faces",
                      [(height, headline_font(height)) for height in HEADLINE_HEIGHTS])
    inner = [size - max(2, size // 8) for size in ICON_SIZES]
    tables.add_family("icon_faces", [(size, icon_face(icons, size, size)) for size in inner])
    tables.add_table("struct sprite", "sprites", tables.sprites)
    tables.add_table("uint8_t", "sprite_bits", (
        ",".join(map(str, tables.bits[at:at + 32])) for at in range(0, len(tables.bits), 32)))
    Path(output).write_text(tables.text)


if __name__ == "__main__":
    main(*sys.argv[2:])
