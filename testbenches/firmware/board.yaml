description: The angle sensor, the EC-1 and an EEPROM, for the Arduino and STM32 examples
parts:
  angle: {type: novotechnik, angle: 90deg}
  esc: {type: ec1}
  rom: {type: eeprom24, model: 24C02}
buses:
  spi0: {type: spi, wiring: 3-wire, pull-up: 1k, load: 50pF, parts: [angle]}
  spi1: {type: spi, parts: [esc]}
  i2c0: {type: i2c, parts: [rom]}
