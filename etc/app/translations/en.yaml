configuration:
  device:
    name: Device
    description: The display's bus, such as /dev/i2c-1. Without one, the display is only drawn in the side bar.
  model:
    name: Model
    description: hd44780 for the common LCD with a backpack; ssd1306 or sh1106 for an OLED.
  size:
    name: Size
    description: Such as 16x2 or 20x4; for an OLED, 128x64 or 128x32.
  address:
    name: I2C address
    description: Such as 0x3f, if it is not the model's usual one.
  use_broker:
    name: Use the Mosquitto app
    description: Turn this off to name another broker in a file of your own.
  allow:
    name: Networks that may send commands
    description: Such as 192.168.1.0/24. They also need a port under Network.
network:
  4478/tcp: Commands from nc and lcdmux
