description: The EC-1's start-up check, at its highest clock
board: ec1
steps:
  - wait: 50ms
  - spi: {part: esc, clock: 18.75MHz, send: 01 04 30 00 00 00}
  - wait: 2us
  - spi: {part: esc, clock: 18.75MHz, send: 00 00 00 00 00 00, expect: 30 00 45 43 5E 31}
