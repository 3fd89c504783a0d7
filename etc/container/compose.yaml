# lcdmux with a display on /dev/i2c-1. docs/containers.md has the steps.
services:
  lcdmux:
    image: localhost/lcdmux
    restart: unless-stopped
    devices:
      - /dev/i2c-1
    group_add:
      - "${I2C_GROUP:?set it to the output of stat -c %g /dev/i2c-1}"
    # The daemon then has the machine's name and address, and `allow` sees who really connects.
    network_mode: host
    volumes:
      - ./config:/etc/lcdmux:ro
      - state:/var/lib/lcdmux
    healthcheck:
      test: ["CMD", "lcdmux-health"]
      interval: 30s
      timeout: 10s
    read_only: true
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  state:
