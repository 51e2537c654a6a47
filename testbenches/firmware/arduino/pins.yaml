pin-time: 3us
pins:
  2: rom.wp
  5: angle.ss
  6: spi0.sclk
  7: spi0.data
  10: esc.ss
  A4: i2c0.sda
  A5: i2c0.scl
spi: {SPI: spi1}
i2c: {Wire: i2c0}
