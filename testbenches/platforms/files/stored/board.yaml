description: A board with every kind of key
parts:
  angle: {type: novotechnik, angle: 90°}
  esc: {type: ec1}
  rom: {type: eeprom24, model: 24C02, image: eeprom.bin}
  io: {type: esc, eeprom: {load: sii.bin}}
  relays: &unit {type: chibimaru, model: AECAT-DIO8-CB}
  lamps: {<<: *unit, count: 2}
buses:
  spi0: {type: spi, wiring: 3-wire, pull-up: 1k, load: 50 pF, parts: [angle]}
  spi1: {type: spi, parts: [esc]}
  i2c0: {type: i2c, pull-up: 2k2, parts: [rom]}
  ecat0: {type: ethercat, parts: [io, relays, lamps]}
wires:
  relays.out0: [lamps0.in0, lamps1.in0]
