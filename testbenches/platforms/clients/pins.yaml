pins: {13: none}
spi: {SPI: spi1}
