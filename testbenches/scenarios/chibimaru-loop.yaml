# Takes both units to OP, closes a relay, and reads an output back through its wire.
board: chibimaru
steps:
  - ethercat: {command: BWR, address: 0x0800, send: 0010 8000 26 00 01 00  0014 8000 22 00 01 00, wkc: 2}
  - ethercat: {command: BWR, address: 0x0120, send: 02 00}
  - ethercat: {command: BRD, address: 0x0130, expect: 02 00, within: 1ms}
  - ethercat: {command: BWR, address: 0x0810, send: 0018 0100 64 00 01 00}
  - ethercat: {command: APWR, position: 0, address: 0x0818, send: 001C 0100 20 00 01 00}
  - ethercat: {command: BWR, address: 0x0120, send: 04 00}
  - ethercat: {command: BRD, address: 0x0130, expect: 04 00, within: 1ms}
  - ethercat: {command: BWR, address: 0x1800, send: "01", wkc: 2}
  - ethercat: {command: BWR, address: 0x0120, send: 08 00}
  - wait: 4ms
  - ethercat: {command: APRD, position: 0, address: 0x1C00, expect: "01", wkc: 1}
  - expect: {io.state: OP, io.outputs: 1, io.inputs: 1, relays.led_out0: 1, relays.outputs: 0}
  - wait: 8ms
  - expect: {relays.outputs: 1}
