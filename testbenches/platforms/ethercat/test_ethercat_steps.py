"""The ethercat bus, its step, its faults and its bridge request."""

import sys

import pytest

BOARD = """
board:
  parts: {io: {type: esc, count: 3}}
  buses: {ecat0: {type: ethercat, parts: [io]}}
"""
COUNT = "command: BRD, address: 0, length: 2"


def scenario(cli, *steps, name="s.yaml", head=""):
    return cli.write(name, BOARD + head + "steps:\n" + "".join(f"  - {step}\n" for step in steps))


def test_a_terminal_has_no_firmware_to_blame_for_its_pdi_watchdog(cli):
    assert cli.result("run", scenario(cli, "wait: 200ms"))["findings"] == []


def test_a_terminal_exchanges_process_data(cli):
    cli("run", "--strict", scenario(
        cli,
        "set: {io1.inputs: 0xA55A}",
        "ethercat: {command: APWR, position: 1, address: 0x10, send: 02 10, wkc: 1}",
        "ethercat: {command: FPWR, station: 0x1002, address: 0x800, send: 0010020044000100 0011020000000100}",
        "ethercat: {datagrams: [{command: FPWR, station: 0x1002, address: 0x1000, send: 34 12, wkc: 1},"
        " {command: FPRD, station: 0x1002, address: 0x1100, expect: 5A A5, wkc: 1}]}",
        "expect: {io1.outputs: 0}",
        "ethercat: {command: BWR, address: 0x120, send: 08 00, wkc: 3}",
        "expect: {io1.outputs: 0x1234, io0.outputs: 0}"))


def test_a_terminal_may_have_registers_for_inputs(cli):
    cli("run", "--strict", scenario(
        cli,
        "ethercat: {command: BWR, address: 0x808, send: 8209 0200 00 00 01 00, wkc: 3}",
        "set: {io0.inputs: 0xFFFF}",
        "ethercat: {command: APRD, position: 0, address: 0x982, expect: 64 00, wkc: 1}"))


def test_a_raw_frame_comes_back_changed(cli):
    # As frame 10 of a recording of two LAN9252, with one slave more and this ESC's type and revision.
    cli("run", scenario(cli, "ethercat: {frame: FFFFFFFFFFFF 010101010101 88A4 0E10 0704 00000000 02000000"
                             " 0000 0000, expect: FFFFFFFFFFFF 030101010101 88A4 0E10 0704 03000000 02000000"
                             " A001 0300}"))


@pytest.mark.parametrize("keys, message", [
    ("wkc: 2", "BRD of 0x0000 returned A0 01 with working counter 3, expected working counter 2"),
    ("expect: A1, within: 1ms", "returned A0 01 with working counter 3, expected A1"),
    ("lost: true", "the frame came back, and was expected to be lost"),
])
def test_a_miss_says_what_came_back(cli, keys, message):
    assert message in cli("run", scenario(cli, f"ethercat: {{{COUNT}, {keys}}}"), status=1).output


def test_a_pulled_cable_shortens_the_line(cli):
    cli("run", scenario(
        cli,
        "set: {ecat0.cable.io2: pulled}", f"ethercat: {{{COUNT}, wkc: 2}}",
        "expect: {ecat0.cable.io2: pulled, ecat0.cable.io1: plugged}",
        "set: {ecat0.cable: pulled}", f"ethercat: {{{COUNT}, lost: true}}",
        "set: {ecat0.cable: plugged, ecat0.cable.io2: plugged}", f"ethercat: {{{COUNT}, wkc: 3}}"))


def test_the_neighbours_lose_their_links_in_a_power_cycle(cli):
    cli("run", cli.write("s.yaml", """
        board:
          parts: {a: {type: esc}, b: {type: ec1}, c: {type: esc}}
          buses: {ecat0: {type: ethercat, parts: [a, b, c]}}
        steps:
          - power-cycle: b
          - ethercat: {command: APRD, position: 0, address: 0x310, expect: 00 01}
          - ethercat: {command: APRD, position: 1, address: 0x310, expect: 00 00}
          - ethercat: {command: APRD, position: 2, address: 0x310, expect: 01 00, wkc: 1}
          - power-cycle: c
          - ethercat: {command: APRD, position: 1, address: 0x310, expect: 00 01}
        """))


@pytest.mark.parametrize("fault, written, errors", [
    ("drop", "00", "00"), ("drop-reply", "55", "00"), ("damage", "00", "01"), ("damage-reply.io1", "55", "00"),
])
def test_a_frame_is_lost_on_its_way_out_or_back(cli, fault, written, errors):
    cli("run", scenario(
        cli,
        f"set: {{ecat0.{fault}: 1}}", f"expect: {{ecat0.{fault}: 1}}",
        "ethercat: {command: BWR, address: 0x10, send: 55, lost: true}", f"expect: {{ecat0.{fault}: 0}}",
        f"ethercat: {{command: APRD, position: 0, address: 0x10, expect: '{written}'}}",
        f"ethercat: {{command: APRD, position: 0, address: 0x300, expect: '{errors}'}}"))


def test_an_unexpected_loss_fails(cli):
    done = cli("run", scenario(cli, "set: {ecat0.drop: 1}", f"ethercat: {{{COUNT}}}"), status=1)
    assert "the frame did not come back on ecat0" in done.output


@pytest.mark.parametrize("step, message", [
    ("ethercat: {}", "give one of 'command', 'datagrams' and 'frame'"),
    ("ethercat: {command: FPRD, address: 0, length: 1}", "station: FPRD needs one"),
    ("ethercat: {command: BRD, position: 1, address: 0, length: 1}", "position: BRD does not take one"),
    ("ethercat: {command: BRD, address: 0x10000, length: 1}", "ends at 0xFFFF"),
    ("ethercat: {command: BRD, address: 0}", "length: give it"),
    ("ethercat: {command: BWR, address: 0, send: 01 02, length: 1}", "more than the datagram's 1 bytes"),
    ("ethercat: {frame: FF, wkc: 1}", "wkc: this belongs beside a 'command'"),
    (f"ethercat: {{datagrams: [{{command: NOP, length: 1473}}, {{{COUNT}}}]}}", "past 1514 bytes"),
    (f"ethercat: {{{COUNT}, bus: ecat1}}", "did you mean 'ecat0'"),
    ("set: {ecat0.cable.io3: pulled}", "unknown slave on ecat0 'io3'"),
    ("set: {ecat0.dorp: 1}", "did you mean 'drop'"),
])
def test_a_bad_step_names_its_line_and_cause(cli, step, message):
    output = cli("run", scenario(cli, step), status=2).output
    assert "s.yaml:6" in output and message in output


def test_each_scenario_gets_its_own_pcap(cli):
    step = f"ethercat: {{{COUNT}}}"
    cli("run", scenario(cli, step, name="a.yaml"), scenario(cli, step, step, name="b.yaml"), "--pcap", "o.pcap")
    sizes = [(cli.folder / name).stat().st_size for name in ("o.a.pcap", "o.b.pcap")]
    assert sizes == [24 + 2 * (16 + 60), 24 + 4 * (16 + 60)]


def test_the_python_client_sends_frames(cli):
    cli("run", scenario(cli), "--", sys.executable, cli.write("firmware.py", """
        import pintwin, pytest
        board = pintwin.connect()
        frame = bytes.fromhex("FFFFFFFFFFFF 010101010101 88A4 0E10 0704 00000000 02000000 0000 0000")
        reply = board.ethercat("ecat0", frame)
        assert len(reply) == 60 and reply[26:30] == bytes.fromhex("A001 0300")
        board.set("ecat0.drop", 1)
        assert board.ethercat("ecat0", frame) is None
        for bus, bad in [("spi0", frame), ("ecat0", b""), ("ecat0", bytes(16385))]:
            with pytest.raises(pintwin.Refused):
                board.ethercat(bus, bad)
        """))
