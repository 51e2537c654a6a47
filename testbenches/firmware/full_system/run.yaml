description: >
  The master copies the inputs of io0 to the EC-1 slave, whose firmware switches a terminal of io1. Then it makes the
  move that the EEPROM holds, and checks it with the sensor.
board: full-system
until: 10s
# The drives want a cycle of 250 us. The I/O units update once in 1 ms, and each output is held for longer than that.
waive: [chibimaru.cycle]
firmware:
  - name: master
    load: '"${PINTWIN_BUILD:-../../../build}/firmware/system_master.so" ${MOVES:-1}'
    buses: [spi0, spi2]
  - name: slave
    command: '"${PINTWIN_BUILD:-../../../build}/firmware/system_slave"'
    buses: [spi1]
    background: true
    pin-map: {pins: {OUT0: io1.in0}}
steps:
  - wait-for: {pin: io0.led_out7, within: 5s}
  - wait: 2ms
  - expect: {io1.led_in0: 0}
  - set: {io0.inputs: 0x01}
  - wait-for: {pin: io1.led_in0, until: rising, within: 10ms, report: latency from io0's terminal to the EC-1 firmware's output}
