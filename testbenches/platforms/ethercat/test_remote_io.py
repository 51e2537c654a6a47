"""The example slave firmware, which reaches the EC-1 by SPI alone, against a master on the bridge."""

import sys
import textwrap
from pathlib import Path

import pytest

PRELUDE = f"""
import struct, sys
sys.path.insert(0, {str(Path(__file__).parent)!r})
import pintwin
from small_master import *
board = pintwin.connect()
master = Master(lambda frame: board.ethercat("ecat0", frame), lambda: board.wait("1ms"))
board.wait("70ms")
"""


@pytest.fixture
def against_firmware(cli):
    def run(script, findings=()):
        cli.write("master.py", PRELUDE + textwrap.dedent(script))
        cli.write("both.yaml", f"""
            board: remote-io
            expect-findings: [{", ".join(findings)}]
            firmware:
              - {{command: ["{cli.firmware("remote_io")}"], background: true}}
            """)
        cli("run", "both.yaml", "--strict", "--", sys.executable, "master.py")
    return run


@pytest.mark.parametrize("path", [[], ["--pins"]])
def test_the_example_scenario_reaches_op(cli, path):
    scenario = cli.root / "testbenches/firmware/remote_io/to-op.yaml"
    cli("run", scenario, "--strict", "--background", *path, "--", cli.firmware("remote_io"))


def test_refused_state_changes_give_their_codes(against_firmware):
    against_firmware("""
        def refused(state, stays, code):
            assert master.request(state) == (stays | ERROR, code), master.status()
            assert master.request(stays | ERROR) == (stays, 0)
        refused(OP, INIT, 0x11)
        refused(5, INIT, 0x12)
        refused(BOOT, INIT, 0x13)
        refused(PREOP, INIT, 0x16)
        master.write(0x0800, MAILBOXES)
        assert master.request(PREOP) == (PREOP, 0)
        refused(SAFEOP, PREOP, 0x1D)
        master.write(0x0810, BUFFERS[:8])
        refused(SAFEOP, PREOP, 0x1E)
        """)


def test_sdo_transfers_and_aborts(against_firmware):
    against_firmware("""
        master.start(PREOP)
        for request, reply in [
            ("0020 40 0810 00 00000000", "0030 41 0810 00 0F000000" + b"EC-1 remote I/O".hex()),
            ("0020 2B 0080 00 F0000000", "0030 60 0080 00 00000000"),
            ("0020 40 0080 00 00000000", "0030 4B 0080 00 F0000000"),
            ("0020 21 0080 00 02000000 0F00", "0030 60 0080 00 00000000"),
            ("0020 40 0080 00 00000000", "0030 4B 0080 00 0F000000"),
            ("0020 2F 0080 00 01000000", "0020 80 0080 00 10000706"),
            ("0020 23 0010 00 01000000", "0020 80 0010 00 02000106"),
            ("0020 40 3412 00 00000000", "0020 80 3412 00 00000206"),
            ("0020 40 1810 05 00000000", "0020 80 1810 05 11000906"),
            ("0080 01 00 0000 0100", "0080 07 00 0000 00000106"),
            ("0020 40", "0100 0600"),
        ]:
            master.post(request)
            assert master.collect() == bytes.fromhex(reply), request
        """)


def test_mail_is_neither_lost_nor_doubled(against_firmware):
    against_firmware("""
        master.start(PREOP)
        for subindex, counter in [(1, 1), (3, 1), (2, 2)]:
            master.post(f"0020 40 1810 0{subindex} 00000000", kind=counter << 4 | 3)
            master.pause()
        assert master.collect()[5] == 1
        assert master.collect()[5] == 2
        master.write(0x080E, b"\\x03")
        assert master.collect()[5] == 2
        master.until(lambda: master.read(0x080F, 1) == b"\\x02")
        assert not master.mail_waits()
        """)


def test_outputs_wait_for_sync0(against_firmware):
    against_firmware("""
        master.start(OP)
        start = struct.unpack("<Q", master.read(0x0910, 8))[0] + 5_000_000
        master.write(0x0990, struct.pack("<Q", start))
        master.write(0x09A0, struct.pack("<I", 1_000_000))
        master.write(0x0981, b"\\x03")
        master.cycle(0xBEEF)
        board.wait("4.5ms")
        assert master.cycle(0xBEEF) == (0, 0)
        board.wait("1ms")
        assert master.cycle(0xBEEF) == (0xBEEF, 1)
        board.wait("10ms")
        assert master.cycle(0xBEEF) == (0xBEEF, 11)
        """)


def test_a_silent_master_leaves_the_outputs_safe(against_firmware):
    against_firmware("""
        master.start(OP)
        master.cycle(0x00FF)
        board.wait("99ms")
        assert master.status() == (OP, 0) and master.read(0x1180, 4)[0] == 0xFF
        board.wait("2ms")
        assert master.status() == (SAFEOP | ERROR, 0x1B) and master.read(0x1180, 4)[0] == 0
        """, findings=["ethercat.watchdog"])
