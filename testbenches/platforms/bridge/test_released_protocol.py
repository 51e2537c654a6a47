"""A client that speaks exactly the first release's protocol gets exactly its answers."""

import struct
import subprocess
from pathlib import Path

from wire import DONE, Client

SCENARIO = """
board:
  parts:
    angle: {type: novotechnik, angle: 90deg}
    esc: {type: ec1}
    fvio: {type: fvio-i2c}
    rom: {type: eeprom24, contents: 01 90}
  buses:
    spi1: {type: spi, parts: [esc]}
    i2c0: {type: i2c, parts: [rom]}
    ecat0: {type: ethercat, parts: [esc]}
firmware:
  port: 0
  spidev: {/dev/s: esc}
  pin-map: {clock: 16MHz, pins: {2: esc.catirq, 13: none}, spi: {SPI: {bus: spi1, select: esc}}}
"""


def test_every_request_gets_the_answer_that_it_got_then(cli):
    lines = Path(__file__).with_name("version1.txt").read_text().splitlines()
    with subprocess.Popen([cli.path, "run", cli.write("run.yaml", SCENARIO)], env=cli.env, text=True,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as run:
        try:
            host, port = run.stderr.readline().split("=")[1].split(":")
            client = Client((host, int(port)))
            for number, line in enumerate(lines, 1):
                if line.startswith(">"):
                    client.socket.sendall(bytes.fromhex(line[1:]))
                elif line.startswith("<"):
                    verdict, time, body = client.answer()
                    answer = struct.pack("<Iq", verdict, time) + (body if verdict == DONE else b"")
                    assert (number, answer.hex().upper()) == (number, line[2:])
            assert client.answers.read() == b""
        finally:
            run.terminate()
