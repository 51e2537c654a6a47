parts:
  oven: {type: thermometer, celsius: 85}
  esc: {type: ec1}
buses:
  spi0: {type: spi, parts: [oven]}
  spi1: {type: spi, parts: [esc]}
