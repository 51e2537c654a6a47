# SYNC0 ticks every 10 us after these steps, so a wait of days on this board takes hours if it is traced.
board: remote-io
steps:
  - wait: 100ms
  - ethercat: {command: BWR, address: 0x0990, send: 00 C2 EB 0B 00 00 00 00}
  - ethercat: {command: BWR, address: 0x09A0, send: 10 27 00 00}
  - ethercat: {command: BWR, address: 0x0981, send: 03}
  - wait-for: {pin: esc.catsync0, until: rising, within: 1s}
  - print: esc.catsync0
