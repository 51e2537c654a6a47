"""Shared memory gives what TCP gives, and the board trusts nothing in it."""

import contextlib
import mmap
import os
import random
import socket
import struct
import subprocess
import sys

import pytest
from wire import CLOSING, DONE, NOW, Client, hello, only_run, request, text

TRANSPORTS = {"shared": "", "tcp": "tcp"}


@pytest.fixture
def firmware(cli):
    cli.env.pop("PINTWIN_TRANSPORT", None)
    return cli.build / "testbenches/platforms/bridge/transport_checks"


@pytest.mark.parametrize("what, status, words, milliseconds", [
    (["mix"], 1, "", None),
    (["fork"], 0, "", 330),
    (["crash"], 1, "crashed with signal 9", 70),
    (["hang"], 1, "has hung", 70),
    (["misspell"], 1, "made a request that the board refused", 70),
    (["exec", "{}"], 0, "", 140),
    (["exec", "sh", "-c", "{0}; {0}"], 0, "", 210),
])
def test_a_run_is_the_same_over_both(cli, firmware, what, status, words, milliseconds):
    outcomes = []
    for name, setting in TRANSPORTS.items():
        cli.env["PINTWIN_TRANSPORT"] = setting
        done = cli("run", "demo", "--json", "result.json", "--vcd", "a.vcd", "--vcd-to", "60ms", "--hang-after",
                   "1s" if "hang" in what else "60s", "--", firmware, *(word.format(firmware) for word in what),
                   status=status)
        assert done.stdout.startswith(name) and words in done.output
        waveform = (cli.folder / "a.vcd").read_text()
        outcomes.append((done.output.replace(name + "\n", ""), only_run(cli.folder), waveform))
    assert outcomes[0] == outcomes[1]
    assert milliseconds in (None, outcomes[0][1]["simulated"] // 10**9)


def test_it_works_on_one_core(cli, firmware):
    core = str(min(os.sched_getaffinity(0)))
    done = subprocess.run(["taskset", "-c", core, cli.path, "run", "demo", "--", firmware, "fork"], env=cli.env,
                          capture_output=True, text=True, timeout=60)
    assert done.returncode == 0 and done.stdout.startswith("shared")


def test_programs_that_run_at_once_lose_nothing(cli, firmware):
    script = f"for i in 1 2 3; do {firmware} & done; PINTWIN_TRANSPORT=tcp {firmware}; wait"
    done = cli("run", "demo", "--", "sh", "-c", script)
    assert sorted(done.stdout.split()[:4]) == ["shared"] * 3 + ["tcp"]
    assert "passed after 280" in done.stdout


def test_the_preload_library_uses_it_once_in_each_process(cli, firmware):
    script = "import os, time\nfor _ in range(3):\n  time.sleep(1)\n  if os.fork(): os._exit(os.wait()[1])\n" \
             "time.sleep(1)\nprint(open('/proc/self/maps').read().count('memfd:pintwin'))"
    assert cli("run", "ec1", "--spidev", "/dev/spidev0.0=esc", "--", sys.executable, "-uc", script).stdout[:2] == "1\n"


def test_either_end_can_force_tcp(cli, firmware):
    assert cli("run", "demo", "--", "env", "PINTWIN_TRANSPORT=tcp", firmware).stdout.startswith("tcp")
    cli.env["PINTWIN_TRANSPORT"] = "tcp"
    assert cli("run", "demo", "--", "env", "-u", "PINTWIN_TRANSPORT", firmware).stdout.startswith("tcp")
    cli.env["PINTWIN_TRANSPORT"] = "tpc"
    assert "PINTWIN_TRANSPORT is 'tpc'" in cli("run", "demo", "--", firmware, status=2).output


@pytest.mark.parametrize("spare", [0, 1])
def test_a_client_that_cannot_move_keeps_to_tcp_without_a_word(cli, firmware, spare):
    done = cli("run", "demo", "--", firmware, "cramped", spare)
    assert done.stdout.startswith("tcp") and "passed after 70" in done.stdout and done.stderr == ""


def start(cli, firmware, address, *arguments, transport="shared"):
    return subprocess.Popen([firmware, *arguments], stdout=subprocess.PIPE, text=True,
                            env=dict(cli.env, PINTWIN=address, PINTWIN_TRANSPORT=TRANSPORTS[transport]))


def test_so_does_one_whose_board_cannot_make_the_memory(cli, firmware, serve):
    server = serve("demo", under=["prlimit", "--fsize=10000"])
    assert start(cli, firmware, server.name).communicate(timeout=60)[0] == "tcp\n"
    assert server.greeted().ask(NOW)[1] == 70 * 10**9 and server.errors() == ""


@pytest.mark.parametrize("offer", [b"", text("0" * 32), text("x" * 200)], ids=["older", "elsewhere", "wrong"])
def test_so_does_one_whose_board_makes_no_good_offer(cli, firmware, offer):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        process = start(cli, firmware, "%s:%d" % listener.getsockname())
        with listener.accept()[0] as board:
            assert board.recv(100) == hello(text("memory") + text("1"))
            board.sendall(struct.pack("<IIqH", 2 + len(offer), DONE, 0, 1) + offer)
            assert len(board.makefile("rb").read()) == 20001 * 18
        assert process.communicate(timeout=60)[0] == "tcp\n"


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize("what", ["ask", "tell"])
def test_a_client_notices_that_its_board_was_killed(cli, firmware, server, transport, what):
    with start(cli, firmware, server.name, what, transport=transport) as process:
        assert process.stdout.readline() == transport + "\n"
        server.process.kill()
        assert process.wait(60) == 0 and "closed the connection" in process.stdout.read()


def test_a_board_notices_that_its_client_has_become_another_program(cli, firmware, server):
    with start(cli, firmware, server.name, "exec", "sleep", "100") as process:
        assert server.result(0)["simulated"] == 70 * 10**9
        process.kill()


RING = 1 << 17
WRITTEN, READ, BOARD, REQUESTS, ANSWERS = 0, 4, 128, 384, 384 + RING


class Rings:
    """A client that can do as it likes with the memory, whose layout is in rings.h."""

    def __init__(self, server):
        client = Client(server.address)
        name = client.ask(hello(text("memory") + text("1")))[2][4:]
        self.bell = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self.bell.settimeout(60)
        self.bell.connect(b"\0pintwin-" + name)
        (self.descriptor,) = socket.recv_fds(self.bell, 1, 1)[1]
        self.memory = mmap.mmap(self.descriptor, 0)
        self.bell.send(b"!")
        client.close()

    def show(self, sign, count):
        self.memory[sign:sign + 4] = struct.pack("<I", count)
        with contextlib.suppress(ConnectionError):
            self.bell.send(b"!")

    def post(self, requests):
        self.memory[REQUESTS:REQUESTS + len(requests)] = requests
        self.show(WRITTEN, len(requests))

    def await_end(self):
        with contextlib.suppress(ConnectionError):
            while self.bell.recv(1):
                continue


@pytest.mark.parametrize("count", [RING + 1, 2**31, 2**32 - 1])
def test_a_false_count_is_refused(server, count):
    good, bad = server.greeted(), Rings(server)
    bad.show(WRITTEN, count)
    bad.await_end()
    assert struct.unpack_from("<4xI", bad.memory, ANSWERS) == (CLOSING,)
    assert b"has damaged the memory" in bad.memory[ANSWERS:ANSWERS + 100]
    assert good.ask(NOW) == (DONE, 0, b"")


def test_a_full_ring_is_served_and_a_client_that_reads_nothing_holds_up_nobody(server):
    good, deaf = server.greeted(), Rings(server)
    deaf.post(NOW * (RING // len(NOW)))
    while struct.unpack_from("<I", deaf.memory, BOARD + WRITTEN) != (RING,):
        assert good.ask(NOW)[0] == DONE
    assert good.ask(NOW)[0] == DONE
    deaf.show(READ, RING + 1)
    deaf.await_end()
    assert "has damaged the memory" in server.errors()


def test_the_memory_has_no_name_and_cannot_be_resized(server):
    rings = Rings(server)
    assert os.fstat(rings.descriptor).st_nlink == 0
    for size in (0, 1 << 30):
        with pytest.raises(PermissionError):
            os.ftruncate(rings.descriptor, size)


def test_memory_that_changes_under_the_board_does_no_harm(server):
    chance = random.Random(1)
    good = server.greeted()
    whole = request(0x20, text("angle.angle")) * 2000
    for _ in range(20):
        rings = Rings(server)
        rings.post(whole)
        for _ in range(200):
            # Sizes, names and every sign, but no flag: a refusal that nobody waits for rightly fails a run.
            field = REQUESTS + 21 * chance.randrange(2000) + chance.choice([2, 8, 12])
            rings.memory[chance.choice([field, chance.randrange(REQUESTS)])] = chance.choice([0x80, 0xFF])
        rings.memory.madvise(mmap.MADV_REMOVE)
        rings.bell.close()
        os.close(rings.descriptor)
        assert good.ask(NOW)[0] == DONE
