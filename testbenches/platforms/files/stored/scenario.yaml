# 角度センサー: a gap that is too short fails this run.
description: 説明：テスト
board: board.yaml
until: 1s
waive: [ec1.clock]
firmware: {command: "true", pin-map: pins.yaml}
steps:
  - wait: 60 ms
  - set: {angle.angle: 180deg}
  - wait: 1ms
  - repeat:
      times: 2
      steps:
        - spi: {part: angle, mode: 1, clock: 400kHz, lead: 3µs, gaps: [12.5us, 13us], lag: 3us,
                send: AA FF FF FF FF FF FF FF FF FF, expect: "?? FF 80 01 7F FE FF FF FF FF"}
        - wait: 300us
  - spi: {part: esc, clock: 20 MHz, send: [0x00, 0x00, 0x00, 0x00, 0x00, 0x00]}
  - i2c: {bus: i2c0, address: 0x50, write: 10, expect: AB CD EF FF}
  - ethercat: {command: BRD, address: 0x0130, expect: 01 00, wkc: 4}
  - glitch: {line: spi1_miso, after: 1us, for: 20ns}
  - wait-for: {pin: lamps0.in0, until: low, within: 1ms}
  - expect: {angle.angle: {min: 179deg, max: 181deg}}
