"""Listening elsewhere than on 127.0.0.1. Nothing here listens beyond loopback outside a namespace of its own."""

import signal
import subprocess
import sys

import pytest
from wire import CLOSING, DONE, HELLO, NOW, Client, hello, text

TOKEN = "0123456789abcdef"


def with_token(token):
    return hello(text("token") + text(token))


@pytest.fixture
def guarded(cli, serve):
    cli.env["PINTWIN_TOKEN"] = TOKEN
    return serve("demo", "--listen", "127.0.0.2", "--html", "page.html", "--junit", "junit.xml")


@pytest.fixture
def isolated():
    """The start of a command that runs in a network of its own, where this host is 192.0.2.1."""
    command = ["unshare", "--net", "--map-root-user", "sh", "-c",
               'ip link set lo up && ip address add 192.0.2.1/32 dev lo && exec "$@"', "sh"]
    if subprocess.run([*command, "true"], capture_output=True).returncode != 0:
        pytest.skip("needs a network namespace, and ip")
    return command


@pytest.mark.parametrize("sent, words", [
    (HELLO, "needs a token, and the client sent none"),
    (with_token(TOKEN[:-1] + "0"), "token is wrong"),
    (with_token(TOKEN[:-1]), "token is wrong"),
    (with_token(TOKEN * 2), "token is wrong"),
])
def test_a_client_without_the_token_is_served_nothing(guarded, sent, words):
    verdict, _, reason = Client(guarded.address).ask(sent + NOW)
    assert verdict == CLOSING and words in reason.decode()
    assert TOKEN[:8] not in reason.decode() + guarded.errors()
    good = Client(guarded.address)
    assert good.ask(hello(text("memory") + text("1") + text("token") + text(TOKEN))) == (DONE, 0, b"\1\0")
    assert good.ask(NOW) == (DONE, 0, b"")


def test_the_clients_send_it_and_no_output_holds_it(cli, guarded):
    assert guarded.address[0] == "127.0.0.2"
    preloaded = {"LD_PRELOAD": str(cli.build / "libpintwin-preload.so"), "PINTWIN_SPIDEV": ""}
    for command, more in [([cli.firmware("demo")], {}),
                          ([cli.build / "testbenches/platforms/clients/preload_checks"], preloaded),
                          ([sys.executable, "-c", "import pintwin; pintwin.connect()"], {})]:
        def run(token):
            return subprocess.run(command, env=dict(cli.env, PINTWIN=guarded.name, PINTWIN_TOKEN=token, **more),
                                  capture_output=True, text=True)

        assert "set PINTWIN_TOKEN" in run("").stderr
        assert "PINTWIN_TOKEN" not in run(TOKEN).stderr
    guarded.process.send_signal(signal.SIGUSR1)
    assert guarded.result(0)["simulated"] > 0
    assert TOKEN not in guarded.process.stdout.read() + "".join(path.read_text() for path in cli.folder.iterdir())


def test_a_board_that_was_not_told_to_listen_asks_for_none(cli, serve):
    cli.env["PINTWIN_TOKEN"] = TOKEN
    server = serve("demo")
    server.greeted()
    assert Client(server.address).ask(with_token("another"))[0] == DONE


@pytest.mark.parametrize("length", [15, 513])
def test_a_token_of_a_bad_length_is_refused(cli, length):
    cli.env["PINTWIN_TOKEN"] = "q" * length
    output = cli("serve", "demo", "--listen", "127.0.0.1", status=2).output
    assert "16 to 512 characters" in output and "qq" not in output


def test_the_longest_token_works(cli, serve):
    cli.env["PINTWIN_TOKEN"] = "q" * 512
    assert Client(serve("demo", "--listen", "localhost").address).ask(with_token("q" * 512))[0] == DONE


def test_an_address_must_be_one(cli):
    assert "'nowhere' is not an IPv4 address" in cli("serve", "demo", "--listen", "nowhere", status=2).output


@pytest.mark.parametrize("host", ["0.0.0.0", "192.0.2.1"])
def test_beyond_loopback_needs_a_token(cli, isolated, host):
    done = subprocess.run([*isolated, cli.path, "serve", "demo", "--listen", host], capture_output=True, text=True,
                          env=cli.env, timeout=60)
    assert (done.returncode, done.stdout) == (2, "") and "PINTWIN_TOKEN" in done.stderr


@pytest.mark.parametrize("options, words", [("", "Connection refused"), ("--listen 0.0.0.0", "angle: 90.00 deg")])
def test_beyond_loopback_needs_the_flag(cli, isolated, options, words):
    script = f"""mkfifo out; {cli.path} serve demo --port 5555 {options} > out & exec < out; read _
                 PINTWIN=192.0.2.1:5555 {cli.firmware('demo')} 2>&1; kill $!; wait $!"""
    done = subprocess.run([*isolated, "sh", "-c", script], cwd=cli.folder, capture_output=True, text=True,
                          env=dict(cli.env, PINTWIN_TOKEN=TOKEN), timeout=60)
    assert words in done.stdout
