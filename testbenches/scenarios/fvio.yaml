# CMD 0 reads three bytes from the EEPROM, and leaves the last of them in OREG0.
board: fvio
steps:
  - i2c: {bus: i2c0, address: 0x51, write: 10 11 22 33}
  - wait: 5ms
  - write: {part: fvio, address: 0xB011C104, value: 12}                  # CWAIT
  - write: {part: fvio, address: 0xB011C110, value: 0xA310A2, size: 4}   # IREG0 to 3
  - write: {part: fvio, address: 0xB011C102, value: 0x0201, size: 2}     # SLEN and RLEN
  - write: {part: fvio, address: 0xB011C100, value: 1}                   # TRG
  - read: {part: fvio, address: 0xB011C701, expect: 0}
  - wait-for: {pin: fvio.slot0_int, within: 1ms}
  - read: {part: fvio, address: 0xB011C710, expect: 0x112233, size: 4}
