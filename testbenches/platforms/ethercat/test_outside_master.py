"""--ethercat: a master on a Linux interface, inside a network namespace of the tests' own."""

import ctypes
import os
import signal
import socket
import struct
import subprocess
import sys
import time

import pytest
from small_master import BRD, OP, Master, frame_of, running

NEW_NETWORK = 0x40000000
PROBE = frame_of(BRD, 0, bytes(2))


def ip(command):
    subprocess.run(["ip", *command.split()], check=True)


@pytest.fixture(autouse=True)
def namespace():
    libc = ctypes.CDLL(None)
    home = os.open("/proc/thread-self/ns/net", os.O_RDONLY)
    if libc.unshare(NEW_NETWORK) != 0:
        pytest.skip("making a network namespace needs root")
    ip("link set lo up")
    ip("link add slaves0 type veth peer name master0")
    ip("link set slaves0 up")
    ip("link set master0 up")
    yield
    assert libc.setns(home, NEW_NETWORK) == 0
    os.close(home)


class Card:
    def __init__(self, interface="master0"):
        self.socket = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        self.socket.bind((interface, 0x88A4))

    def receive(self, timeout):
        self.socket.settimeout(timeout)
        try:
            return self.socket.recv(2048)
        except TimeoutError:
            return None

    def exchange(self, frame, timeout=30):
        self.socket.send(frame)
        return self.receive(timeout)

    def master(self):
        """Waits for the segment to answer. A probe may answer late, so a last one is told apart by its size."""
        assert any(self.exchange(PROBE, 0.05) for _ in range(600))
        reply = self.exchange(frame_of(BRD, 0, bytes(100)))
        while len(reply) == 60:
            reply = self.receive(30)
        return Master(self.exchange, lambda: time.sleep(0.001), patience=20000)


def test_a_master_takes_the_example_firmware_to_op(cli):
    with running(cli, "run", "remote-io", "--ethercat", "ecat0=slaves0", "--background", "--hang-after", "0",
                 "--", cli.firmware("remote_io")):
        master = Card().master()
        master.until(lambda: master.read(0x0807, 1) == b"\x01")  # the firmware has shut its mailbox
        master.write(0x0420, bytes(2))  # a loaded machine would trip the watchdog
        master.start(OP)
        for outputs in (0x1234, 0xFEDC):
            master.until(lambda: master.cycle(outputs)[0] == outputs)


@pytest.mark.parametrize("firmware", ["", "board.wait_for('esc.catsync1')", "while True: board.now()"])
def test_frames_are_served_once_each_whatever_the_firmware_does(cli, firmware):
    with running(cli, "serve", "remote-io", "--ethercat", "ecat0=slaves0") as server:
        script = f"import pintwin, time\nboard = pintwin.connect('{server.stdout.readline().strip()}')\n" \
                 f"print(board.now(), flush=True)\n{firmware}\ntime.sleep(600)"
        with subprocess.Popen([sys.executable, "-c", script], env=cli.env, stdout=subprocess.PIPE) as client:
            try:
                assert client.stdout.readline()
                card = Card()
                assert all(card.exchange(PROBE)[28] == 1 for _ in range(50))
                assert card.receive(0.1) is None
            finally:
                client.kill()


def test_simulated_time_is_the_wall_clocks(cli):
    cli("run", "remote-io", "--ethercat", "ecat0=slaves0", "--", sys.executable, cli.write("firmware.py", """
        import pintwin, time
        board = pintwin.connect()
        began = time.monotonic()
        first = board.now()
        time.sleep(0.1)
        second = board.now()
        board.wait("200ms")
        third = board.now()
        assert second - first >= 0.1e12 and third - second >= 0.2e12
        assert third - first <= (time.monotonic() - began) * 1e12
        """))


def test_frames_keep_their_times_while_pintwin_is_held_up(cli):
    with running(cli, "serve", "remote-io", "--ethercat", "ecat0=slaves0", "--pcap", "late.pcap") as server:
        card = Card()
        card.master()
        server.send_signal(signal.SIGSTOP)
        os.waitpid(server.pid, os.WUNTRACED)
        card.socket.send(PROBE)
        time.sleep(0.2)
        card.socket.send(PROBE)
        server.send_signal(signal.SIGCONT)
        assert card.receive(30) and card.receive(30)
    records = (cli.folder / "late.pcap").read_bytes()[-4 * 76:]
    first, _, second, _ = (seconds + nanoseconds / 1e9
                           for seconds, nanoseconds in struct.iter_unpack("<II68x", records))
    assert second - first > 0.19


def test_a_tap_is_attached_to(cli):
    if not os.path.exists("/dev/net/tun"):
        pytest.skip("this machine has no tap devices")
    ip("tuntap add tap0 mode tap")
    ip("link set tap0 up")
    with running(cli, "serve", "remote-io", "--ethercat", "ecat0=tap0", "--pcap", "tap.pcap"):
        assert struct.unpack("<BBB", Card("tap0").master().read(0x0004, 3)) == (8, 8, 8)
    assert (cli.folder / "tap.pcap").stat().st_size > 24


def test_until_ends_a_server_that_no_firmware_visits(cli):
    assert "after 50.000 ms" in cli("serve", "remote-io", "--ethercat", "ecat0=slaves0", "--until", "50ms").output


def test_the_missing_right_is_named(cli):
    done = subprocess.run(["setpriv", "--bounding-set=-net_raw", "--inh-caps=-net_raw", cli.path, "serve",
                           "remote-io", "--ethercat", "ecat0=slaves0"], capture_output=True, text=True, timeout=60)
    assert done.returncode == 2 and "slaves0 needs the capability CAP_NET_RAW" in done.stderr


@pytest.mark.parametrize("mapping, message", [
    ("ecat0=slaves9", "there is no network interface slaves9"),
    ("ecat0=master0", "master0 is down"),
    ("ecat0=lo", "use a veth pair or a tap"),
    ("spi0=slaves0", "spi0 is of type spi, not ethercat"),
    ("slaves0", "must read ecat0=IFACE"),
])
def test_a_bad_interface_is_explained(cli, mapping, message):
    ip("link set master0 down")
    assert message in cli("serve", "remote-io", "--ethercat", mapping, status=2).output
