"""Drives a model with luma.oled, unchanged. Run it in a Bus's environment, with the module's name.

Each line of input is a picture, as the hex digits of `get pixels`; the answer is a line of the
monotonic nanoseconds at which luma was given it.
"""

import sys
import time

from luma.core.interface.serial import i2c
from luma.oled import device
from PIL import Image

model, size = sys.argv[1].split("-")
width, height = map(int, size.split("x"))
display = getattr(device, model)(i2c(port=1, address=0x3C), width=width, height=height)
display.persist = True
for line in sys.stdin:
    picture = Image.frombytes("1", (width, height), bytes.fromhex(line))
    given = time.monotonic_ns()
    display.display(picture)
    print(given, flush=True)
