description: Turns the shaft and reads it a hundred times
board: angle-sensor
steps:
  - wait: 11ms
  - set: {angle.angle: 180deg}
  - wait: 1ms
  - repeat:
      times: 100
      steps:
        - spi: {part: angle, mode: 1, clock: 400kHz, lead: 3us, gaps: [16us, 13us], lag: 3us,
                send: AA FF FF FF FF FF FF FF FF FF, expect: "?? FF 80 01 7F FE FF FF FF FF"}
        - wait: 300us
  - expect: {angle.angle: 180deg}
