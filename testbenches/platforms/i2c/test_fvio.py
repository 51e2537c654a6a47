"""The fvIO engine over the bridge, with sigrok's decoder as the witness."""

import re
import subprocess
import sys

import pytest

WORDS = {"Start": "S", "Start repeat": "Sr", "Stop": "P", "NACK": "N"}

BOARD = """
    parts:
      fvio: {type: fvio-i2c}
      rom: {type: eeprom24, model: R1EX24016A}
    buses:
      i2c0: {type: i2c, parts: [fvio.slot0, rom]}
"""

PROBE = """
import pintwin, sys
board = pintwin.connect()
for offset, value in (4, int(sys.argv[1])), (1, 3), (0x10, 0xA0), (0, 1):
    board.write("fvio", 0xB011C100 + offset, value, size=1)
assert board.wait_for("fvio.slot0_int", "high", timeout="1ms")
assert board.read("fvio", 0xB011C701, size=1) == 1
"""


def decoded(vcd):
    text = subprocess.run(["sigrok-cli", "-I", "vcd:compress=1000", "-i", vcd, "-P",
                           "i2c:scl=i2c0_scl:sda=i2c0_sda:address_format=unshifted", "-A", "i2c=addr-data"],
                          check=True, capture_output=True, text=True).stdout
    notes = [line.split(": ")[-1] for line in text.splitlines()]
    words = [WORDS.get(note, note) for note in notes if note not in ("ACK", "Read", "Write")]
    return " ".join(words).replace("P ", "P\n").splitlines()


def test_sigrok_reads_the_five_sequences_of_the_example(cli):
    for vcd, path in ("direct.vcd", ()), ("pins.vcd", ("--pins",)):
        output = cli("run", "fvio", "--strict", "--vcd", vcd, "--vcd-timescale", "10ns", *path, "--",
                     cli.firmware("fvio")).stdout
        assert output.count("read 11 22 33") == 3 and "z: 1.00 g" in output
    assert (cli.folder / "direct.vcd").read_text() == (cli.folder / "pins.vcd").read_text()
    assert decoded(cli.folder / "direct.vcd") == [
        "S A2 10 11 22 P", "S A2 12 33 P", *["S A2 10 Sr A3 11 22 33 N P"] * 3]


@pytest.mark.parametrize("cwait, nanoseconds, status", [(255, 51200, 0), (12, 2600, 0), (0, 200, 1)])
def test_the_clock_follows_the_formula_and_the_fastest_breaks_fast_mode(cli, cwait, nanoseconds, status):
    output = cli("run", cli.write("board.yaml", BOARD), "--strict", "--vcd", "run.vcd", "--", sys.executable,
                 "-c", PROBE, cwait, status=status).output
    vcd = (cli.folder / "run.vcd").read_text()
    code = re.search(r"(\S+) i2c0_scl", vcd)[1]
    rises = [int(block.split()[0]) for block in vcd.split("\n#")[2:] if "1" + code in block.split()[1:]]
    assert [later - earlier for earlier, later in zip(rises, rises[1:])] == [1000 * nanoseconds] * 9
    assert set(re.findall(r"error +(\S+)", output)) == (set() if status == 0 else {
        "i2c.fSCL", "i2c.tLOW", "i2c.tHIGH", "i2c.tHD;STA", "i2c.tSU;DAT", "i2c.tSU;STO"})


def test_a_missing_target_is_a_warning(cli):
    script = PROBE.replace("0xA0", "0xB0")
    assert "fvio-i2c.nack" in cli("run", "fvio", "--", sys.executable, "-c", script, 12).output
    cli("run", "fvio", "--strict", "--", sys.executable, "-c", script, 12, status=1)
