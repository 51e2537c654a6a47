"""Frames that scapy builds, and tshark's reading of what the segment makes of them."""

import subprocess
import sys
from decimal import Decimal

# Each row is a command, scapy's fields, and then the ADP, the working counter and the data that come back from
# three slaves, by the rules of IEC 61158-4-12.
MASTER = """
import pintwin
from scapy.contrib import ethercat
from scapy.layers.l2 import Ether

board = pintwin.connect()
fmmu = list(bytes.fromhex("00000100 0100 00 07 800F 00 03 01"))
for name, fields, adp, counter, data in [
    ("APWR", dict(adp=0xFFFF, ado=0x10, data=[2, 0x10]), 2, 1, [2, 0x10]),
    ("APRD", dict(adp=0xFFFF, ado=0x10, data=[0, 0]), 2, 1, [2, 0x10]),
    ("APRW", dict(adp=0, ado=0xF80, data=[1]), 3, 3, [0]),
    ("FPWR", dict(adp=0x1002, ado=0xF80, data=[2]), 0x1002, 1, [2]),
    ("FPRW", dict(adp=0x1002, ado=0xF80, data=[4]), 0x1002, 3, [2]),
    ("FPRD", dict(adp=0x1003, ado=0xF80, data=[9]), 0x1003, 0, [9]),
    ("BRD", dict(ado=0xF80, data=[0x80]), 3, 3, [0x85]),
    ("BRW", dict(ado=0xF81, data=[7]), 3, 9, [7]),
    ("ARMW", dict(adp=0, ado=0xF80, data=[0]), 3, 3, [1]),
    ("FRMW", dict(adp=0x1002, ado=0xF80, data=[0]), 0x1002, 3, [1]),
    ("BWR", dict(ado=0x600, data=fmmu), 3, 3, fmmu),
    ("LWR", dict(adr=0x10000, data=[6]), None, 3, [6]),
    ("LRD", dict(adr=0x10000, data=[0]), None, 3, [6]),
    ("LRW", dict(adr=0x10000, data=[8]), None, 9, [6]),
]:
    layer = getattr(ethercat, "EtherCat" + name)
    head = Ether(dst="ff:ff:ff:ff:ff:ff", src="00:11:22:33:44:55") / ethercat.EtherCat()
    frame = head / layer(**fields) / ethercat.EtherCatBRD(ado=0x130, data=[0, 0])
    reply = Ether(board.ethercat("ecat0", bytes(frame)))
    first = reply[ethercat.EtherCat].payload
    assert reply.src == "02:11:22:33:44:55" and isinstance(first, layer), name
    assert (first.fields.get("adp"), first.wkc, first.data) == (adp, counter, data), (name, first)
    assert (first.payload.wkc, first.payload.data) == (3, [1, 0]), name
"""


def test_scapy_and_tshark_agree_with_the_segment(cli):
    board = cli.write("line.yaml", """
        parts: {io: {type: esc, count: 3}}
        buses: {ecat0: {type: ethercat, parts: [io]}}
        """)
    cli("run", board, "--pcap", "line.pcap", "--hang-after", "100s", "--", sys.executable,
        cli.write("master.py", MASTER))
    fields = ["frame.time_epoch", "ecat.cmd", "ecat.cnt", "_ws.malformed", "_ws.expert"]
    decoded = subprocess.run(["tshark", "-n", "-r", cli.folder / "line.pcap", "-Tfields",
                              *(f"-e{name}" for name in fields)], capture_output=True, text=True, check=True)
    times, commands, counters, *complaints = zip(*(line.split("\t") for line in decoded.stdout.splitlines()))

    assert not any(map(any, complaints))
    assert commands[::2] == commands[1::2] == tuple(
        f"0x{code:02x},0x07" for code in (2, 1, 3, 5, 6, 4, 7, 9, 13, 14, 8, 11, 10, 12))
    assert set(counters[::2]) == {"0,0"}
    assert counters[1::2] == tuple(f"{count},3" for count in (1, 1, 3, 1, 3, 0, 3, 9, 3, 3, 3, 3, 3, 9))
    # 72 bytes of 80 ns, and 720 ns in each slave each way, but only once in the one that turns it round.
    assert Decimal(times[1]) - Decimal(times[0]) == Decimal(72 * 80 + 5 * 720) / 10**9
