# Moves the drive a quarter of a turn in CSP, and reads the sensor on its shaft.
board: servo-axis
steps:
  - ethercat: {command: BWR, address: 0x0800, send: 0010 8000 26 00 01 00  0014 8000 22 00 01 00}
  - ethercat: {command: BWR, address: 0x0120, send: 02 00}
  - wait: 1ms
  # An SDO writes 8 to 0x6060.
  - ethercat: {command: BWR, address: 0x1000, length: 128, send: 0A00 0000 00 13 0020 2F 6060 00 08000000}
  - ethercat: {command: BRD, address: 0x1400, length: 128, expect: 0A00 0000 00 13 0030 60, within: 1ms}
  - ethercat: {command: BWR, address: 0x0810, send: 0018 0600 64 00 01 00  001C 0600 20 00 01 00}
  - ethercat: {command: BWR, address: 0x0120, send: 04 00}
  - ethercat: {command: BWR, address: 0x1800, send: 0600 00000000, wkc: 1, within: 1ms}
  - ethercat: {command: BWR, address: 0x0120, send: 08 00}
  - wait: 1ms
  - ethercat: {command: BWR, address: 0x1800, send: 0F00 00800000}
  - wait: 30ms
  - ethercat: {command: BRD, address: 0x1C00, expect: 3712 00800000}
  - expect: {axis.drive-state: enabled, axis.position: 32768, angle.angle: 90deg}
  - spi: {part: angle, mode: 1, clock: 400kHz, lead: 3us, gaps: [16us, 13us], lag: 3us,
          send: AA FF FF FF FF FF FF FF FF FF, expect: AA FF 40 01 BF FE FF FF FF FF}
