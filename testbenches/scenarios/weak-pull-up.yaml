description: A controller's internal pull-up is too weak for the angle sensor, so the start byte is lost
board:
  parts:
    angle: {type: novotechnik}
  buses:
    spi0: {type: spi, wiring: 3-wire, pull-up: 35k, load: 50pF, parts: [angle]}
expect-findings: [spi.rise-time, novotechnik.start-byte]
steps:
  - wait: 11ms
  - spi: {part: angle, clock: 400kHz, lead: 3us, gaps: [16us, 13us], lag: 3us,
          send: AA FF FF FF FF FF FF FF FF FF, expect: 80 7F FF FF FF FF FF FF FF FF}
