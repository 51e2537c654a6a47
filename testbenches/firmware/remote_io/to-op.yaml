description: >
  A master in a few steps, which takes the example firmware to OP. Run it with
  pintwin run to-op.yaml --background -- remote_io
board: remote-io
steps:
  - wait: 70ms
  - ethercat: {command: BRD, address: 0x0130, expect: 01 00, wkc: 1}
  - ethercat: {command: APWR, position: 0, address: 0x0010, send: 01 10, wkc: 1}

  # The mailboxes, and PREOP
  - ethercat: {command: FPWR, station: 0x1001, address: 0x0800, wkc: 1,
               send: 0010 8000 26 00 01 00  8010 8000 22 00 01 00}
  - ethercat: {command: FPWR, station: 0x1001, address: 0x0120, send: 02 00, wkc: 1}
  - ethercat: {command: FPRD, station: 0x1001, address: 0x0130, expect: 02 00, within: 5ms}

  # An SDO upload of the product code, 0x1018:02
  - ethercat: {command: FPWR, station: 0x1001, address: 0x1000, length: 128, wkc: 1,
               send: 0A00 0000 00 13  0020 40 1810 02}
  - ethercat: {command: FPRD, station: 0x1001, address: 0x1080, length: 128, wkc: 1, within: 5ms,
               expect: 0A00 0000 00 13  0030 43 1810 02 C10E0000}

  # The process data at logical address 0, and SAFEOP
  - ethercat:
      datagrams:
        - {command: FPWR, station: 0x1001, address: 0x0810, send: 0011 0200 64 00 01 00  8011 0400 20 00 01 00}
        - {command: FPWR, station: 0x1001, address: 0x0600, send: 00000000 0200 00 07 0011 00 02 01}
        - {command: FPWR, station: 0x1001, address: 0x0610, send: 02000000 0400 00 07 8011 00 01 01}
        - {command: FPWR, station: 0x1001, address: 0x0120, send: 04 00}
  - ethercat: {command: FPRD, station: 0x1001, address: 0x0130, expect: 04 00, within: 5ms}
  - ethercat: {command: LRW, address: 0, send: 34 12, length: 6, expect: 3412 0000, wkc: 3}

  # OP, in which the outputs come back as inputs
  - ethercat: {command: FPWR, station: 0x1001, address: 0x0120, send: 08 00, wkc: 1}
  - ethercat: {command: FPRD, station: 0x1001, address: 0x0130, expect: 08 00, within: 5ms}
  - ethercat: {command: LRW, address: 0, send: 34 12, length: 6, expect: 3412 3412, wkc: 3}
