"""SII images and ESI files on a board, and `pintwin esi`."""

import shutil

import pytest

READ_WORD_8 = """
steps:
  - ethercat: {command: BWR, address: 0x502, send: 0001 08000000}
  - ethercat: {command: BRD, address: 0x508, expect: %s, within: 2ms}
"""
WRITE_WORD_8 = """
  - wait: 1ms
  - ethercat: {command: BWR, address: 0x508, send: 34 12}
  - ethercat: {command: BWR, address: 0x502, send: 0102 08000000}
  - wait: 10ms
"""


@pytest.fixture
def board(cli):
    shutil.copy(cli.root / "testbenches/platforms/esi/valves.xml", cli.folder)

    def write(settings, rest="", kind="esc"):
        return cli.write("s.yaml", f"board:\n  parts: {{io: {{type: {kind}, {settings}}}}}\n"
                                   "  buses: {ecat0: {type: ethercat, parts: [io]}}\n" + rest).name
    return write


@pytest.mark.parametrize("kind", ["esc", "ec1"])
def test_an_esi_file_fills_the_eeprom(cli, board, kind):
    cli("run", board("esi: valves.xml", READ_WORD_8 % "BC0A0000 34120000", kind))


@pytest.mark.parametrize("kind", ["esc", "ec1"])
def test_a_written_esi_file_gives_the_same_image(cli, board, kind):
    cli("esi", board("", kind=kind), "io", "-o", "io.xml", "--sii", "first.bin")
    assert cli("esi", "s.yaml", "io").stdout == (cli.folder / "io.xml").read_text()
    cli("esi", board("esi: io.xml"), "io", "--sii", "second.bin")
    assert (cli.folder / "first.bin").read_bytes() == (cli.folder / "second.bin").read_bytes()
    assert "<ConfigData>" in (cli.folder / "io.xml").read_text()


def test_a_real_dump_is_served(cli, board, captures):
    cli("run", board(f"eeprom: {captures}/ethercat/el2889.hex", READ_WORD_8 % "02000000 5230490B"))


def test_a_kept_image_outlasts_the_run_and_a_loaded_one_is_left_alone(cli, board):
    cli("esi", board("esi: valves.xml"), "io", "--sii", "factory.bin")
    factory = (cli.folder / "factory.bin").read_bytes()
    settings = "count: 2, eeprom: {load: factory.bin, keep: '{part}.bin'}"
    cli("run", board(settings, READ_WORD_8 % "BC0A" + WRITE_WORD_8))
    cli("run", board(settings, READ_WORD_8 % "3412"))
    assert (cli.folder / "io1.bin").read_bytes() == factory[:16] + b"\x34\x12" + factory[18:]
    assert (cli.folder / "factory.bin").read_bytes() == factory


@pytest.mark.parametrize("settings, status, message", [
    ("eeprom: none.bin", 2, "none.bin: cannot be read"),
    ("eeprom: valves.xml", 2, "valves.xml: this is text, not a binary SII image"),
    ("eeprom: short.bin", 2, "short.bin: an SII image has at least 128 bytes, and this has 100"),
    ("eeprom: blank.bin", 2, "blank.bin: the checksum in byte 14 is 0xFF"),
    ("esi: blank.bin", 2, "blank.bin"),
    ("esi: {file: valves.xml, device: VT-9}", 2, "s.yaml:2: unknown device in valves.xml 'VT-9'"),
    ("esi: valves.xml, eeprom: {save: valves.xml}", 2, "valves.xml is an input"),
    ("eeprom: {save: s.yaml}", 2, "s.yaml is an input"),
    ("count: 2, eeprom: {save: out.bin}", 2, "out.bin would be saved twice"),
    ("eeprom: {save: nowhere/out.bin}", 3, "cannot write nowhere/out.bin"),
])
def test_a_bad_file_is_named_with_its_cause(cli, board, settings, status, message):
    (cli.folder / "short.bin").write_bytes(bytes(100))
    (cli.folder / "blank.bin").write_bytes(b"\xFF" * 2048)
    assert message in cli("run", board(settings), status=status).output


def test_a_damaged_image_can_be_asked_for(cli, board):
    (cli.folder / "blank.bin").write_bytes(b"\xFF" * 2048)
    cli("run", board("eeprom: {load: blank.bin, check: false}", READ_WORD_8 % "FFFFFFFF"))


def test_no_output_replaces_a_parts_file(cli, board):
    assert "is an input" in cli("run", board("esi: valves.xml"), "--pcap", "valves.xml", status=2).output
    assert "is an input" in cli("esi", "s.yaml", "io", "-o", "valves.xml", status=2).output


def test_only_a_slave_has_an_esi_file(cli):
    assert "angle is not an EtherCAT slave" in cli("esi", "demo", "angle", status=2).output
