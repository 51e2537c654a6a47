clock: 100MHz
pins:
  PA4: esc.ss
  D2: rom.wp
spi:
  SPI1: {bus: spi1, select: esc, clock: 50MHz}
i2c: {I2C1: i2c0}
