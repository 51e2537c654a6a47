"""Ctrl-C and SIGTERM leave whole outputs and no pass, and a kill leaves a whole image."""

import json
import os
import pty
import re
import signal
import struct
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

BUSY = Path(__file__).with_name("busy.yaml").read_text() + "  - wait: 700h\n"
REPORTS = ["--json", "r.json", "--junit", "r.xml", "--html", "r.html"]
both_signals = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])


@pytest.fixture
def start(cli):
    started = []

    def start_one(*words, **options):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, **options}
        started.append(subprocess.Popen([cli.path, *words], cwd=cli.folder, env=cli.env | {"TERM": "xterm"}, text=True,
                                        start_new_session=True, **streams))
        return started[-1]
    yield start_one
    for process in started:
        process.kill()
        process.wait()


def assert_stopped(cli, process):
    output = process.communicate(timeout=20)[0]
    assert process.returncode == 1 and "stopped by a signal" in output and "passed" not in output
    assert json.loads((cli.folder / "r.json").read_text())["verdict"] == "failed"
    assert ElementTree.parse(cli.folder / "r.xml").find("testsuite").get("failures") != "0"
    assert (cli.folder / "r.html").read_text().rstrip().endswith("</html>")
    assert not list(cli.folder.glob(".*"))


def assert_whole_recordings(cli):
    assert re.search(r"\n#\d+\n$", (cli.folder / "w.vcd").read_text()[-40:])
    packets, at, count = (cli.folder / "w.pcap").read_bytes(), 24, 0
    while at < len(packets):
        at += 16 + struct.unpack_from("<I", packets, at + 8)[0]
        count += 1
    assert (at, count) == (len(packets), 6)


@both_signals
def test_inside_one_long_wait(cli, start, number):
    cli.write("s.yaml", BUSY)
    process = start("run", "s.yaml", "--vcd", "w.vcd", "--pcap", "w.pcap", *REPORTS)
    process.stdout.readline()
    time.sleep(0.02)
    process.send_signal(number)
    assert_stopped(cli, process)
    assert_whole_recordings(cli)


def test_a_quick_repeat_is_the_same_request(cli, start):
    cli.write("s.yaml", "board: demo\nfirmware: {command: [sh, -c, 'trap \"echo told\" TERM; echo ready; "
                        "while :; do sleep 0.01; done 2>/dev/null']}")
    process = start("run", "s.yaml", *REPORTS)
    process.stdout.readline()
    process.terminate()
    time.sleep(0.01)
    process.terminate()
    assert_stopped(cli, process)


@both_signals
def test_a_server_in_a_long_wait(cli, start, number):
    cli.write("s.yaml", BUSY)
    process = start("serve", "s.yaml", "--vcd", "w.vcd", "--pcap", "w.pcap")
    client = "import pintwin; board = pintwin.connect(); board.wait('600h'); board.now()"
    with subprocess.Popen(["/usr/bin/python3", "-c", client], stderr=subprocess.DEVNULL,
                          env=cli.env | {"PINTWIN": process.stdout.readline().strip()}):
        process.stdout.readline()
        process.send_signal(number)
        process.communicate(timeout=60)
    assert_whole_recordings(cli)


@both_signals
@pytest.mark.parametrize("words", [["run", "s.yaml", "s.yaml", "s.yaml"], ["sweep", "s.yaml", "--over", "seed=1..50"]])
def test_several_runs(cli, start, words, number):
    cli.write("s.yaml", "board: demo\nfirmware: {command: [sh, -c, 'touch begun; exec sleep 600'], hang-after: never}")
    process = start(*words, "-j", "2", *REPORTS)
    cli.wait_until((cli.folder / "begun").exists)
    # A terminal signals the whole group.
    (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
    assert_stopped(cli, process)


@both_signals
@pytest.mark.parametrize("words", [["check", "/dev/stdin", "--part", "i2c"], ["run", "/dev/stdin"]])
def test_while_reading_a_pipe_that_never_ends(cli, start, words, number):
    header = "$timescale 1 s $end $var wire 1 ! SCL $end $var wire 1 & SDA $end $enddefinitions $end"
    script = (f"echo '{header}'; yes '#0' | head -c 999999; touch begun; "
              "for i in $(seq 3000); do echo '#0'; sleep 0.01; done")
    with subprocess.Popen(["sh", "-c", script], cwd=cli.folder, stdout=subprocess.PIPE) as writer:
        process = start(*words, *REPORTS, stdin=writer.stdout)
        writer.stdout.close()
        cli.wait_until((cli.folder / "begun").exists)
        process.send_signal(number)
        assert_stopped(cli, process)


def test_a_kill_leaves_no_half_of_an_output(cli, start):
    cli.write("s.yaml", BUSY)
    process = start("run", "s.yaml", "--vcd", cli.write("w.vcd", "earlier"), "--pcap", "w.pcap", *REPORTS)
    process.stdout.readline()
    process.kill()
    process.wait()
    assert sorted(os.listdir(cli.folder)) == ["s.yaml", "w.vcd"] and (cli.folder / "w.vcd").read_text() == "earlier"


def test_images_survive_a_kill_at_any_moment(cli, start):
    count, size = 40, 32768
    names = sorted(f"rom{i}.bin" for i in range(count))
    cli.write("s.yaml", f"""\
        board:
          parts:
            rom: {{type: eeprom24, model: 24C256, count: {count}, contents: 00, image: {{save: "out/{{part}}.bin"}}}}
            angle: {{type: novotechnik}}
        steps: [{{print: angle.angle}}]
        """)
    folder = cli.folder / "out"
    folder.mkdir()
    for turn in range(30):
        process = start("run", "s.yaml", "--set", f"rom.contents={turn:02X}")
        process.stdout.readline()
        time.sleep(turn * 100e-6)
        if turn > 0:
            process.kill()
        process.communicate()
        # Between two system calls, the new image has a hidden name. Even then it is whole.
        assert len(os.listdir(folder)) <= count + 1
        for path in folder.iterdir():
            image = path.read_bytes()
            assert image[0] <= turn and image[1:] == b"\xff" * (size - 1)
    cli.write("out/.rom7.bin.pintwin0", "left by a kill")
    cli("run", "s.yaml")
    assert sorted(os.listdir(folder)) == names


def test_a_long_run_shows_progress_on_a_terminal(cli, start):
    cli.write("s.yaml", BUSY)
    ours, theirs = pty.openpty()
    process = start("run", "s.yaml", "--vcd", "/dev/null", "--until", "700h", stderr=theirs)
    os.close(theirs)
    assert re.search(r"\[\.{24}\] [\d.]+ m?s simulated", os.read(ours, 200).decode())
    process.terminate()
    assert "simulated" not in process.communicate(timeout=60)[0]
