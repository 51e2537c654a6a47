"""Just enough of an EtherCAT master for tests, over any way of exchanging frames."""

import contextlib
import signal
import struct
import subprocess

APRD, APWR, BRD, LRW = 1, 2, 7, 12
INIT, PREOP, BOOT, SAFEOP, OP, ERROR = 1, 2, 3, 4, 8, 0x10
HEADER = bytes.fromhex("FFFFFFFFFFFF 010101010101 88A4")
MAILBOXES = bytes.fromhex("0010 8000 26 00 01 00  8010 8000 22 00 01 00")
BUFFERS = bytes.fromhex("0011 0200 64 00 01 00  8011 0400 20 00 01 00")
FMMUS = bytes.fromhex("00000000 0200 00 07 0011 00 02 01 000000  02000000 0400 00 07 8011 00 01 01 000000")


def frame_of(command, address, data):
    return HEADER + struct.pack("<HBBIHH", 0x1000 | len(data) + 12, command, 0, address, len(data), 0) \
        + data + b"\0\0"


class Master:
    """Talks to the first slave. `pause` lets a millisecond pass."""

    def __init__(self, exchange, pause, patience=20):
        self.exchange = exchange
        self.pause = pause
        self.patience = patience

    def datagram(self, command, address, data):
        """Returns the data and the working counter."""
        reply = self.exchange(frame_of(command, address, data))
        return struct.unpack_from(f"<{len(data)}sH", reply, 26)

    def read(self, register, size):
        return self.datagram(APRD, register << 16, bytes(size))[0]

    def write(self, register, data):
        assert self.datagram(APWR, register << 16, data)[1] == 1

    def until(self, condition):
        for _ in range(self.patience):
            if result := condition():
                return result
            self.pause()
        raise AssertionError("the slave never did what was awaited")

    def status(self):
        return struct.unpack("<H2xH", self.read(0x0130, 6))

    def request(self, state):
        """Returns AL status and its code, once they have changed."""
        before = self.status()
        self.write(0x0120, struct.pack("<H", state))
        self.until(lambda: self.status()[0] != before[0])
        return self.status()

    def start(self, last):
        self.write(0x0800, MAILBOXES + BUFFERS)
        self.write(0x0600, FMMUS)
        for state in (PREOP, SAFEOP, OP):
            if state <= last:
                assert self.request(state) == (state, 0)

    def cycle(self, outputs):
        """Returns the inputs and the count of SYNC0 cycles."""
        data, counter = self.datagram(LRW, 0, struct.pack("<H4x", outputs))
        assert counter == 3
        return struct.unpack("<2xHH", data)

    def post(self, message, kind=0x03):
        body = bytes.fromhex(message)
        self.write(0x1000, (struct.pack("<H3xB", len(body), kind) + body).ljust(128, b"\0"))

    def mail_waits(self):
        return self.read(0x080D, 1)[0] & 0x08

    def collect(self, address=0x1080):
        self.until(self.mail_waits)
        reply = self.read(address, 128)
        return reply[6:6 + reply[0]]


@contextlib.contextmanager
def running(cli, *arguments, status=0):
    """Leaves pintwin running for the block, and then ends it as a user would."""
    process = subprocess.Popen([cli.path, *map(str, arguments)], cwd=cli.folder, env=cli.env, text=True,
                               stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    try:
        yield process
    finally:
        process.send_signal(signal.SIGTERM)
        process.output = process.communicate(timeout=60)[0]
    assert process.returncode == status, process.output
