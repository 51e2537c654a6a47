"""How a run ends around its firmware, and what it says."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

PRELUDE = """
import os, signal, subprocess, sys, time, pintwin
board = pintwin.connect()
board.wait("50ms")
board.spi("esc", bytes(6), clock="1MHz", mode=1)
board.wait("1ms")
"""
# 50 ms, 96 half periods and one more of lag, and 1 ms.
PRELUDE_ENDS = 51_048_500_000


def message_of(run):
    (failure,) = run["failures"]
    return failure["message"]


def assert_gone(pid):
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid), 0)


@pytest.mark.parametrize("ending, words", [
    ("os._exit(3)", "exited with status 3"),
    ("os.kill(os.getpid(), signal.SIGKILL)", "crashed with signal 9"),
    ("time.sleep(100)", "has hung: the board waited 2 s"),
])
def test_a_failure_is_named_and_the_waveform_is_whole(cli, ending, words):
    options = ["--vcd", "a.vcd", "--hang-after", "2s" if "hung" in words else "0"]
    run = cli.result("run", "ec1", *options, *cli.python(PRELUDE + ending), status=1)
    assert words in message_of(run)
    assert "waiting until 51.04" in message_of(run)
    assert run["simulated"] == PRELUDE_ENDS
    cli("run", "ec1", "--vcd", "b.vcd", *cli.python(PRELUDE))
    assert (cli.folder / "a.vcd").read_text() == (cli.folder / "b.vcd").read_text()


def test_firmware_that_never_connects_is_told_apart(cli):
    run = cli.result("run", "ec1", "--hang-after", "50ms", "--", "sleep", "100", status=1)
    assert "it never connected" in message_of(run)


def test_a_command_that_cannot_start_is_bad_input(cli):
    cli.write("firmware", "#!/bin/sh\n").chmod(0o755)
    assert "did you mean './firmware'?" in cli("run", "ec1", "--", "firmware", status=2).output


def test_a_wait_that_nothing_will_end_names_the_pins(cli):
    script = PRELUDE + "board.wait_for({'esc.catirq': 'rising', 'esc.catsync0': 'high'})"
    run = cli.result("run", "ec1", "--until", "1s", *cli.python(script), status=1)
    assert "waiting for esc.catirq to rise or esc.catsync0 to be high" in message_of(run)


def test_a_polling_loop_reaches_until(cli):
    script = "import pintwin\nboard = pintwin.connect()\nwhile not board.get('esc.catirq'): pass"
    run = cli.result("run", "ec1", "--until", "50us", *cli.python(script), status=1)
    assert "reading esc.catirq" in message_of(run)


def test_a_backlog_is_served_before_an_exit_is_judged(cli):
    script = PRELUDE + "for _ in range(20000): board.wait('1us')\nos._exit(1)"
    assert cli.result("run", "ec1", *cli.python(script), status=1)["simulated"] == PRELUDE_ENDS + 20 * 10**9


def test_parent_and_child_keep_their_order(cli):
    cli("run", "ec1", *cli.python("""
import os, pintwin
board = pintwin.connect()
for turn in range(30):
    start = board.now()
    board.wait("1ms")
    if os.fork() == 0:
        child = pintwin.connect()
        child.wait("1ms")
        child.wait_until(start + 10**10)
        os._exit(0)
    os.wait()
    board.wait("1ms")
    assert board.now() == start + 11 * 10**9
"""))


@pytest.mark.parametrize("ending, status", [("exit 0", 0), ("trap '' TERM; sleep 100", 1)])
def test_no_process_is_left(cli, ending, status):
    script = f"(trap '' TERM; exec sleep 100) & echo $! $$ > pids; {ending}"
    cli("run", "ec1", "--hang-after", "1s", "--", "sh", "-c", script, status=status)
    for pid in (cli.folder / "pids").read_text().split():
        assert_gone(pid)


def test_a_signal_ends_the_run_and_the_firmware(cli):
    script = PRELUDE + "board.now(); print(os.getpid(), flush=True); time.sleep(100)"
    with subprocess.Popen([cli.path, "run", "ec1", "--vcd", "a.vcd", *cli.python(script)], cwd=cli.folder,
                          env=cli.env, stdout=subprocess.PIPE, text=True) as run:
        pid = run.stdout.readline()
        run.send_signal(signal.SIGINT)
        assert run.wait(60) != 0
    assert_gone(pid)
    assert "esc_ss" in (cli.folder / "a.vcd").read_text()


# A daemon, one that also drops its environment, and a child of that.
DAEMONS = """
setsid sh -c 'echo $$ >> pids; exec sleep 100' &
setsid env -i sh -c 'sleep 100 & echo $! $$ >> pids; wait' &
until [ "$(cat pids 2>/dev/null | wc -w)" = 3 ]; do sleep 0.01; done
"""


def pids_in(cli):
    return (cli.folder / "pids").read_text().split()


def test_descendants_that_leave_the_group_are_ended(cli):
    cli("run", "ec1", "--hang-after", "60s", "--", "sh", "-c", DAEMONS)
    for pid in pids_in(cli):
        assert_gone(pid)


def test_the_end_of_one_program_leaves_the_daemon_of_another(cli):
    cli.write("keeper.sh", f"""
        (setsid sleep 100 & echo $! > kept)
        {sys.executable} -c 'import pintwin; b = pintwin.connect(); b.wait("1ms"); b.now()'
        kill -0 $(cat kept) && ! kill -0 $(cat left)
        """)
    cli.write("leaver.sh", "(setsid sleep 100 & echo $! > left)")
    cli("run", cli.write("run.yaml", "board: ec1\nfirmware: [{command: sh keeper.sh}, {command: sh leaver.sh}]"))
    assert_gone((cli.folder / "kept").read_text())


def test_a_child_that_pintwin_inherits_is_left_alone(cli):
    script = f"setsid sleep 100 & echo $! > pids; exec {cli.path} run ec1 -- true"
    subprocess.run(["sh", "-c", script], cwd=cli.folder, stdout=subprocess.DEVNULL, check=True)
    (pid,) = pids_in(cli)
    assert is_running(pid)
    os.kill(int(pid), signal.SIGKILL)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("boards, kill", [(["ec1"], os.kill), (["ec1"], os.killpg), (["ec1", "demo"], os.kill)])
def test_nothing_outlives_a_pintwin_that_is_killed(cli, boards, kill):
    script = "setsid sleep 100 & a=$!; env -i sleep 100 & echo $a $! $$ $PPID > new; mv new pids; wait"
    with subprocess.Popen([cli.path, "run", "-j1", "--hang-after", "never", *boards, "--", "sh", "-c", script],
                          cwd=cli.folder, stdout=subprocess.DEVNULL, start_new_session=True) as run:
        cli.wait_until((cli.folder / "pids").exists)
        kill(run.pid, signal.SIGKILL)
    cli.wait_until(lambda: not any(map(is_running, pids_in(cli))))


@pytest.mark.parametrize("wait", ["board.wait('700h')", "board.wait_for('esc.catsync1', 'rising')"])
def test_a_huge_wait_on_a_busy_board_can_be_stopped(cli, wait):
    scenario = cli.root / "testbenches/platforms/files/busy.yaml"
    script = f"import pintwin\nboard = pintwin.connect()\n{wait}\nboard.now()"
    with subprocess.Popen([cli.path, "run", scenario, "--vcd", os.devnull, *cli.python(script)], env=cli.env,
                          stdout=subprocess.PIPE, text=True) as run:
        run.stdout.readline()
        time.sleep(0.05)
        run.terminate()
        assert run.wait(60) == 1 and "stopped by a signal" in run.stdout.read()
