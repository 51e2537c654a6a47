"""The files of the Chibimaru units and the drive, and shafts on boards."""

import re

import pytest

PARTS = [f"type: chibimaru, model: {model}" for model in "DI8 DO8 DIO4 DI16 DO16 DIO8 DO4".split()]
TO_PREOP = """
      - ethercat: {command: BWR, address: 0x0800, send: 0010 8000 26 00 01 00  0014 8000 22 00 01 00}
      - ethercat: {command: BWR, address: 0x0120, send: 02 00}
      - wait: 1ms"""


def sdo(request, reply):
    return f"""
      - ethercat: {{command: BWR, address: 0x1000, length: 128, send: 0A00 0000 00 03 0020 {request}}}
      - wait: 1ms
      - ethercat: {{command: BRD, address: 0x1400, length: 128, expect: "0A00 0000 00 ?? 0030 {reply}"}}"""


def scenario(part, steps):
    return f"""
    board:
      parts: {{unit: {{{part}}}}}
      buses: {{ecat0: {{type: ethercat, parts: [unit]}}}}
    steps:{TO_PREOP}{steps}
    """


@pytest.mark.parametrize("part", [*PARTS, "type: cia402"])
def test_an_esi_file_reads_back_as_the_same_image(cli, part):
    cli.write("own.yaml", f"parts: {{unit: {{{part}}}}}")
    cli("esi", "own.yaml", "unit", "-o", "own.xml", "--sii", "own.bin")
    cli.write("other.yaml", "parts: {unit: {type: esc, esi: own.xml}}")
    cli("esi", "other.yaml", "unit", "-o", "other.xml", "--sii", "other.bin")
    assert (cli.folder / "other.bin").read_bytes() == (cli.folder / "own.bin").read_bytes()


@pytest.mark.parametrize("name", ["駆動装置", "Größe Ä"])
def test_a_name_comes_through_the_image_in_any_script(cli, name):
    (cli.folder / "own.yaml").write_text(f"parts: {{unit: {{type: cia402, name: {name}}}}}", encoding="utf-8")
    cli("esi", "own.yaml", "unit", "-o", "own.xml")
    assert f"<Name>{name}</Name>" in (cli.folder / "own.xml").read_text(encoding="utf-8")


def test_a_pdo_may_not_take_the_index_of_another_object(cli):
    cli.write("own.yaml", "parts: {unit: {type: cia402}}")
    good = cli("esi", "own.yaml", "unit").stdout
    cli.write("bad.xml", re.sub(r'(<RxPdo Sm="2">\s*<Index>)#x1600', r"\1#x1001", good))
    output = cli("run", cli.write("run.yaml", scenario("type: cia402, esi: bad.xml", "")), status=2).output
    assert "PDO 0x1001 has the index of another object; RxPDOs lie from 0x1600 to 0x17FF" in output


@pytest.mark.parametrize("outputs, inputs", [(0x2600, 0x1A00), (0x1A00, 0x1600)])
def test_pdos_may_have_unusual_indexes(cli, outputs, inputs):
    cli.write("own.yaml", "parts: {unit: {type: cia402}}")
    moved = {"#x1600": f"#x{outputs:X}", "#x1A00": f"#x{inputs:X}"}
    cli.write("odd.xml", re.sub("#x1600|#x1A00", lambda found: moved[found[0]], cli("esi", "own.yaml", "unit").stdout))
    index = outputs.to_bytes(2, "little").hex()
    # The first of the outputs is the control word, 0x6040:00 in 16 bits.
    steps = sdo(f"40 {index} 01", f"43 {index} 01 10004060")
    cli("run", "--strict", cli.write("run.yaml", scenario("type: cia402, esi: odd.xml", steps)))


def test_a_count_that_is_no_number_gives_way_to_one(cli):
    cli.write("own.yaml", "parts: {unit: {type: cia402, objects: [{index: 0x2000, subindex: 3, type: uint8}]}}")
    good = cli("esi", "own.yaml", "unit").stdout
    odd, edits = re.subn(r"(?s)(<Name>DT2000</Name>.*?<Type>USINT</Type>\s*<BitSize>)8", r"\g<1>800", good)
    assert edits == 1
    cli.write("odd.xml", odd)
    steps = sdo("40 0020 00", "4F 0020 00 03")
    cli("run", "--strict", cli.write("run.yaml", scenario("type: cia402, esi: odd.xml", steps)))


def test_a_drive_stands_in_for_the_one_in_an_esi_file(cli):
    cli.write("mine.yaml", """
        parts:
          unit: {type: cia402, product: 0x1234, objects: [{index: 0x2000, name: Gain, type: uint16, value: 7}]}
    """)
    cli("esi", "mine.yaml", "unit", "-o", "mine.xml")
    steps = sdo("40 1810 02", "43 1810 02 34120000") + sdo("40 0020 00", "4B 0020 00 0700")
    cli("run", "--strict", cli.write("run.yaml", scenario("type: cia402, esi: mine.xml", steps)))


@pytest.mark.parametrize("setting", ["esi: real.xml", "eeprom: real.bin"])
def test_a_unit_is_the_one_that_its_eeprom_describes(cli, setting):
    own = cli("esi", cli.write("own.yaml", "parts: {unit: {type: chibimaru, product: 0x1234}}"), "unit").stdout
    for usual, moved in [("1400", "1080"), ("1800", "1100"), ("1C00", "1180")]:
        own = own.replace(f'StartAddress="#x{usual}"', f'StartAddress="#x{moved}"')
    cli.write("real.xml", own)
    if "real.bin" in setting:
        cli("esi", cli.write("real.yaml", "parts: {unit: {type: esc, esi: real.xml}}"), "unit", "--sii", "real.bin")
    steps = sdo("40 1810 02", "43 1810 02 34120000") + """
      - ethercat: {command: BWR, address: 0x0810, send: 0011 0100 64 00 01 00  8011 0100 20 00 01 00}
      - ethercat: {command: BWR, address: 0x0120, send: 04 00}
      - wait: 1ms
      - ethercat: {command: BRD, address: 0x1180, expect: A5, wkc: 1}"""
    run = scenario(f"type: chibimaru, inputs: 0xA5, {setting}", steps)
    cli("run", "--strict", cli.write("run.yaml", run.replace("0014 8000", "8010 8000").replace("0x1400", "0x1080")))


def test_saved_settings_last_from_one_run_to_the_next(cli):
    part = "type: chibimaru, saved: {keep: saved.bin}"
    steps = sdo("2B 2070 01 0400", "60") + sdo("23 1010 01 73617665", "60")
    cli("run", "--strict", cli.write("save.yaml", scenario(part, steps)))
    assert (cli.folder / "saved.bin").read_bytes() == bytes([4, 0, 0, 0])
    cli("run", "--strict", cli.write("load.yaml", scenario(part, sdo("40 2070 01", "4B 2070 01 0400"))))
    (cli.folder / "saved.bin").write_bytes(bytes([8, 0, 0, 0]))
    assert "a filter of 0 to 7" in cli("run", "load.yaml", status=2).output


@pytest.mark.parametrize("order, cause", [("angle, a", "one that turns"), ("a, b", "would both turn it")])
def test_a_shaft_needs_one_part_to_turn_it(cli, order, cause):
    cli.write("board.yaml", f"""
        parts: {{a: {{type: cia402}}, b: {{type: cia402}}, angle: {{type: novotechnik}}}}
        buses: {{axle: {{type: shaft, parts: [{order}]}}}}
    """)
    assert cause in cli("run", "board.yaml", status=2).output
