"""Connections that are not the firmware's are told so, and change nothing for it."""

import contextlib
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.request

import pytest
from wire import CLOSING, DONE, HELLO, NOW, Client, only_run, request, spi, text

MISDEEDS = [b"", b"hello?\n", bytes(range(256)) * 100, HELLO[:11], HELLO[:-2] + b"\2\0",
            HELLO + NOW[:5], HELLO + bytes([255] * 64)]


def last_answer(client):
    while (answer := client.answer())[0] != CLOSING:
        continue
    return answer[2].decode()


def test_those_that_stall_are_refused(serve):
    server = serve("demo", "--client-timeout", "1s")
    stalls = []
    for sent, words in [(b"", "did not greet it within 1 s"), (HELLO[:11], "did not greet it within 1 s"),
                        (HELLO + NOW[:5], "stopped for 1 s in the middle of a request")]:
        stalls.append((Client(server.address), words))
        stalls[-1][0].socket.sendall(sent)
    for client, words in stalls:
        assert words in last_answer(client) and words in server.errors()
        assert client.answers.read() == b""


def test_a_client_may_rest_between_requests_and_the_board_within_one(serve):
    server = serve("demo", "--client-timeout", "1s")
    resting, slow = server.greeted(), server.greeted()
    slow.socket.sendall(NOW[:5])
    assert resting.ask(NOW)[0] == DONE
    server.process.send_signal(signal.SIGSTOP)
    slow.socket.sendall(NOW[5:])
    time.sleep(1.1)
    server.process.send_signal(signal.SIGCONT)
    assert slow.answer()[0] == resting.ask(NOW)[0] == DONE


def test_the_usual_time_to_greet_is_five_seconds_and_none_for_firmware_that_may_hang(cli, server):
    script = """
import os, socket, sys
host, port = os.environ["PINTWIN"].split(":")
board = socket.create_connection((host, int(port)))
print(flush=True)
board.sendall(sys.stdin.buffer.read())
sys.exit(board.recv(18)[4])
"""
    with subprocess.Popen([cli.path, "run", "demo", "--hang-after", "never", "--", sys.executable, "-c", script],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        run.stdout.readline()
        assert "within 5 s" in last_answer(Client(server.address))
        run.communicate(HELLO)
    assert run.returncode == 0


def test_a_person_can_read_the_refusal(server):
    terminal = Client(server.address)
    terminal.socket.sendall(b"help\r\n")
    assert terminal.answers.read()[16:].decode().startswith("this is a pintwin board")
    with pytest.raises(urllib.error.HTTPError) as refusal:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://{server.name}/")
    assert refusal.value.read().decode().startswith("this is a pintwin board")


def misbehave(address):
    clients = [Client(address) for _ in MISDEEDS]
    for client, sent in zip(clients, MISDEEDS):
        client.socket.sendall(sent)
    return clients


def test_they_do_not_change_a_run_whenever_they_come(cli):
    """The firmware stops for them before it connects, between its two programs, and before it exits."""
    script = f"pause() {{ echo $PINTWIN; read _ || true; }}; pause; {cli.firmware('demo')} > /dev/null; pause; " \
             f"{cli.firmware('demo')} > /dev/null; pause"
    command = ["--hang-after", "60s", "--vcd", "a.vcd", "--", "sh", "-c", script]
    alone = cli.result("run", "demo", *command), (cli.folder / "a.vcd").read_text()
    strangers = []
    with subprocess.Popen([cli.path, "run", "demo", "--json", "result.json", *command], cwd=cli.folder, text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
        for _ in range(3):
            host, port = run.stdout.readline().split(":")
            strangers += misbehave((host, int(port)))
            print(file=run.stdin, flush=True)
        assert run.wait(60) == 0
    assert (only_run(cli.folder), (cli.folder / "a.vcd").read_text()) == alone
    for stranger, sent in zip(strangers, MISDEEDS * 3):
        # One that has greeted the board may yet finish its request when the run ends.
        assert sent == HELLO + NOW[:5] or last_answer(stranger)


def test_they_neither_end_a_server_nor_keep_it(serve):
    server = serve("demo", "--client-timeout", "1s")
    for stranger in misbehave(server.address):
        last_answer(stranger)
        stranger.close()
    time.sleep(1.2)
    with contextlib.closing(server.greeted()) as client:
        assert client.ask(NOW) == (DONE, 0, b"")
    lingering = misbehave(server.address)
    assert server.result(0)["simulated"] == 100_000
    assert all(map(last_answer, lingering))


def test_they_leave_room_for_the_refusals_of_the_firmware(server):
    for _ in range(12):
        Client(server.address).ask(b"?")
    server.greeted().ask(request(0x20, text("esk.x")))
    assert "unknown part" in server.errors()


def test_they_cannot_use_up_the_descriptors(serve):
    server = serve("demo", under=["prlimit", "--nofile=40"])
    silent = [Client(server.address) for _ in range(60)]
    assert server.greeted().ask(NOW)[0] == DONE
    assert "too many files open" in last_answer(silent[0])


def test_floods_do_not_make_memory_grow(cli, serve):
    cli.env["ASAN_OPTIONS"] = cli.env.get("ASAN_OPTIONS", "") + ":quarantine_size_mb=0"
    server = serve("demo")
    good = server.greeted()

    def flood(turn):
        rude, deaf = Client(server.address), server.greeted()
        with contextlib.suppress(ConnectionError):
            rude.socket.sendall(bytes(1 << 22))
        deaf.socket.settimeout(0.02)
        with pytest.raises(TimeoutError):
            while True:
                deaf.socket.sendall(request(0x40, text("x" * 60000) + b"\0"))
        deaf.close()
        # No transfer is like another, and each breaks a rule.
        good.socket.sendall(b"".join(request(0x30, spi("esc", bytes(1), lead=turn * 10**5 + i, gaps=[0] * 500), 1)
                                     for i in range(1200)))
        assert good.ask(NOW)[0] == DONE

    for turn in range(2):
        flood(turn)
    warm = server.peak_kilobytes()
    for turn in range(2, 8):
        flood(turn)
    assert server.peak_kilobytes() < warm + 4096
