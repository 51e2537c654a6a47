clock: 100MHz
pins:
  PA4: esc.ss
  PB0: rom.wp
spi:
  SPI1: spi1
  SPI2: {bus: spi1, select: esc, clock: 50MHz}
i2c: {I2C1: i2c0}
