# A write, the busy time after it, and a bus that hangs and is cleared.
board: eeprom
expect-findings: [i2c.stuck]
steps:
  - i2c: {bus: i2c0, address: 0x51, write: 10 11 22 33}
  - i2c: {bus: i2c0, address: 0x51, result: nack}
  - wait: 5ms
  - i2c: {bus: i2c0, address: 0x51, clock: 400kHz, write: 0F, expect: FF 11 22 33}
  - set: {rom.fault: hung}
  - i2c: {bus: i2c0, address: 0x51, result: stuck}
  - i2c: {bus: i2c0, clear: true}
  - i2c: {bus: i2c0, address: 0x51, clock: 1MHz, write: 11, expect: 22 33}
