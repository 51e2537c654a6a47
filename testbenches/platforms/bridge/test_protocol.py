"""The wire protocol against `pintwin serve`, with bytes written from docs/protocol.md."""

import json
import random
import socket
import struct
import subprocess

import pytest

HELLO = bytes.fromhex("50494E5457494E0A 02000000 0000 0000 0100")
NOW = bytes.fromhex("00000000 1000 0000")
DONE, REFUSED, CLOSING = range(3)


def request(code, body=b"", flags=0):
    return struct.pack("<IHH", len(body), code, flags) + body


def text(value):
    return struct.pack("<H", len(value)) + value.encode()


def spi(part, data):
    timing = struct.pack("<BBqqqH", 1, 0, 10**9, -1, -1, 0)
    return struct.pack("<I", 8 * len(data)) + text(part) + timing + data


class Client:
    def __init__(self, address):
        self.socket = socket.create_connection(address, timeout=60)
        self.answers = self.socket.makefile("rb")

    def answer(self):
        size, verdict, time = struct.unpack("<IIq", self.answers.read(16))
        return verdict, time, self.answers.read(size)

    def ask(self, message):
        self.socket.sendall(message)
        return self.answer()

    def close(self):
        self.answers.close()
        self.socket.close()


class Server:
    def __init__(self, cli):
        self.folder = cli.folder
        self.process = subprocess.Popen([cli.path, "serve", "demo", "--port", "0", "--json", "result.json"],
                                        cwd=cli.folder, stdout=subprocess.PIPE, text=True)
        host, port = self.process.stdout.readline().split(":")
        self.address = host, int(port)

    def greeted(self):
        client = Client(self.address)
        verdict, _, body = client.ask(HELLO)
        assert (verdict, body) == (DONE, b"\x01\x00")
        return client

    def result(self, status):
        assert self.process.wait(60) == status
        return json.loads((self.folder / "result.json").read_text())["runs"][0]


@pytest.fixture
def server(cli):
    started = Server(cli)
    with started.process:
        yield started
        started.process.kill()


def test_clients_in_turn_share_a_timeline_and_the_last_one_ends_the_run(server):
    assert server.address[0] == "127.0.0.1"
    for _ in range(2):
        client = server.greeted()
        client.socket.sendall(bytes.fromhex("0A000000 1100 0100 00 00CA9A3B00000000 00"))
        client.close()
    assert server.result(0)["simulated"] == 2 * 10**9


def test_a_signal_ends_a_server_cleanly(server):
    client = server.greeted()
    assert client.ask(NOW) == (DONE, 0, b"")
    server.process.terminate()
    assert server.result(0)["simulated"] == 100_000


def test_a_port_in_use_is_bad_input(server, cli):
    assert "cannot listen on port" in cli("serve", "demo", "--port", server.address[1], status=2).output


@pytest.mark.parametrize("sent, words", [
    (b"hi\n", "did not begin with its greeting"),
    (HELLO[:-2] + b"\x07\x00", "protocol version 7, and this board version 1"),
    (HELLO[:8] + NOW, "must be a HELLO"),
    (HELLO[:12], "in the middle of a request"),
    (HELLO + request(0x20, text("angle.angle"))[:-1], "in the middle of a request"),
    (HELLO + struct.pack("<IHH", 2**20 + 1, 0x30, 0) + bytes(1000), "at most 1048576 bytes"),
    (HELLO + request(0x10, flags=2), "flag"),
    (HELLO + request(0x10, b"x"), "longer than its fields"),
    (HELLO + request(0x30, spi("esc", bytes(6))[:-1]), "shorter than its fields"),
])
def test_a_bad_client_is_refused_and_disturbs_no_other(server, sent, words):
    good = server.greeted()
    bad = Client(server.address)
    bad.socket.sendall(sent)
    if "middle" in words:
        bad.socket.shutdown(socket.SHUT_WR)
    if sent.startswith(HELLO):
        assert bad.answer()[0] == DONE
    verdict, _, reason = bad.answer()
    assert verdict == CLOSING and words in reason.decode()
    assert bad.answers.read() == b""
    assert good.ask(NOW) == (DONE, 0, b"")


def test_clients_that_stall_hold_up_nobody(server):
    silent = [Client(server.address) for _ in range(140)]
    silent[-1].socket.sendall(HELLO[:5])
    deaf = server.greeted()
    deaf.socket.setblocking(False)
    # Each refusal quotes the name, so the answers soon fill every buffer.
    with pytest.raises(BlockingIOError):
        while True:
            deaf.socket.sendall(request(0x20, text("x" * 60000)))
    assert server.greeted().ask(NOW)[0] == DONE
    assert b"takes 128 connections" in silent[0].answer()[2]


def test_a_refused_request_leaves_the_connection_working(server):
    client = server.greeted()
    for message, words in [
        (request(0x7777), "knows no request 0x7777"),
        (request(0x1F), "knows no request 0x1F"),
        (request(0x30, spi("esk", b"")), "did you mean 'esc'"),
        (request(0x30, spi("esc", bytes(65537))), "at most 65536 bytes"),
        (request(0x11, struct.pack("<BqB", 0, -1, 0)), "negative"),
        (request(0x11, struct.pack("<BqB", 0, 2**62, 0)), "30 days"),
        (request(0x40, text("/etc/passwd") + b"\0"), "no --spidev option"),
    ]:
        verdict, _, reason = client.ask(message)
        assert verdict == REFUSED and words in reason.decode()
    verdict, _, data = client.ask(request(0x30, spi("esc", bytes(65536))))
    assert (verdict, len(data)) == (DONE, 65536)


def test_a_refusal_that_nobody_waits_for_fails_the_run(server):
    client = server.greeted()
    verdict, _, reason = client.ask(request(0x30, spi("esk", b""), flags=1))
    assert verdict == CLOSING
    assert reason.decode() in server.result(1)["failures"][0]["message"]


def test_damaged_requests_always_get_an_answer(server):
    chance = random.Random(1)
    whole = [(0x20, text("angle.angle")), (0x21, text("angle.angle") + struct.pack("<Bd", 1, 90)),
             (0x30, spi("esc", bytes(6))),
             (0x11, struct.pack("<BqB", 1, 1000, 1) + text("esc.catirq") + b"\0")]
    client = server.greeted()
    verdicts = set()
    for _ in range(400):
        code, body = chance.choice(whole)
        damaged = bytearray(body)
        damaged[chance.randrange(len(body))] = chance.choice([0, 1, 0x80, 0xFF])
        verdict = client.ask(request(code, damaged))[0]
        verdicts.add(verdict)
        if verdict == CLOSING:
            client.close()
            client = server.greeted()
    assert verdicts == {DONE, REFUSED, CLOSING}
