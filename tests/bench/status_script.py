"""A status page as people write it with luma.oled. Run it in a Bus's environment."""

import shutil
import time
from pathlib import Path

from luma.core.interface.serial import i2c
from luma.core.render import canvas
from luma.oled.device import ssd1306
from PIL import ImageFont

display = ssd1306(i2c(port=1, address=0x3C))
font = ImageFont.truetype("Roboto-Regular.ttf", 14)
while True:
    total, _, available = (int(line.split()[1])
                           for line in Path("/proc/meminfo").read_text().splitlines()[:3])
    disk = shutil.disk_usage("/")
    rows = [time.strftime("%H:%M:%S"), f"Load {Path('/proc/loadavg').read_text().split()[0]}",
            f"Memory {100 - 100 * available // total}%", f"Disk {100 * disk.used // disk.total}%"]
    with canvas(display) as draw:
        for number, row in enumerate(rows):
            draw.text((0, 16 * number), row, font=font, fill="white")
    time.sleep(1 - time.time() % 1)
