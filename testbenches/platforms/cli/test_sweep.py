"""sweep, --set, --corners, --shard and merge."""

import json
import math
import os
import pty
import re
import shlex
import subprocess

import pytest

READ = """
    board: angle-sensor
    %s
    steps:
      - wait: 11ms
      - repeat:
          times: 2
          steps:
            - spi: {part: angle, clock: 400kHz, lead: 3us, gaps: [16us, 13us], lag: 3us,
                    send: AA FF FF FF FF FF FF FF FF FF, expect: "?? FF 40 01 BF FE FF FF FF FF"}
            - wait: 300us
    """
IMPATIENT = """
    board: {parts: {esc: {type: ec1%s}}, buses: {spi0: {type: spi, parts: [esc]}}}
    steps:
      - wait: 200ms
      - spi: {part: esc, clock: 1MHz, send: 01 04 30 00 00 00}
      - wait: 1ms
      - spi: {part: esc, clock: 1MHz, send: 00 00 00 00 00 00, expect: 30 00 45 43 5E 31}
    """
GRID = ["--over", "spi0.load=50pF,200pF", "--over", "spi0.pull-up=2k..32k:x2"]


@pytest.fixture(autouse=True)
def read_scenario(cli):
    cli.write("read.yaml", READ % "")


def runs(cli, name="r.json"):
    return json.loads((cli.folder / name).read_text())["runs"]


def boundary(output, unit):
    ((good, bad),) = re.findall(rf"boundary: ([\d.]+){unit} passes, ([\d.]+){unit} fails", output)
    return float(good), float(bad)


def repeat(cli, output, *more):
    words = shlex.split(re.search("Repeat it with: (.*)", output)[1])
    assert words[0] == str(cli.path)
    return cli(words[1], *more, *words[2:], status=1)


def test_the_help_offers_no_output_that_a_sweep_refuses(cli):
    for option in ["--vcd", "--pcap"]:
        assert option in cli("run", "--help").stdout and option not in cli("sweep", "--help").stdout
        assert "repeat one point" in cli("sweep", "demo", "--over", "seed=1,2", option, "out", status=2).stderr


def test_the_fastest_legal_clock_is_one_over_t1(cli):
    output = cli("sweep", "read.yaml", "--over", "spi.clock=100kHz..1MHz", "--refine", status=1).stdout
    good, bad = boundary(output, "kHz")
    assert good <= 1 / 2.3e-6 / 1e3 < bad and bad - good == pytest.approx(0.1)
    assert "novotechnik.t1" in repeat(cli, output).stdout


def test_the_largest_pull_up_that_reads_correctly_rises_in_half_a_period(cli):
    # Only the bytes decide here. A released line must pass 70 % between the shifting and the sampling edge.
    cli.write("read.yaml", READ % "waive: [spi.rise-time, novotechnik.start-byte, novotechnik.fill-byte]")
    output = cli("sweep", "read.yaml", "--over", "spi0.pull-up=1k..100k", "--refine", status=1).stdout
    good, bad = boundary(output, "k")
    assert good <= (0.5 / 400e3) / (math.log(1 / 0.3) * 50e-12) / 1e3 < bad and bad - good == pytest.approx(0.01)


def test_two_dimensions_make_a_grid(cli):
    lines = [line.split() for line in cli("sweep", "read.yaml", *GRID, status=1).stdout.splitlines()]
    # The limit is 20.76 kohm at 50 pF, and a quarter of that at 200 pF.
    assert lines[:3] == [["spi0.load", "2k", "4k", "8k", "16k", "32k", "spi0.pull-up", "passes"],
                         ["50pF", "ok", "ok", "ok", "ok", "A", "2k", "to", "16k"],
                         ["200pF", "ok", "ok", "A", "A", "A", "2k", "to", "4k"]]
    assert lines[3][0] == "A:" and "spi.rise-time" in lines[3]


@pytest.mark.parametrize("values, expected", [
    ("1..4", "1 2 3 4"),
    ("0..1000:400", "0 400 800 1000"),
    ("500ns..2us:500ns", "500ns 1us 1.5us 2us"),
    ("-0.3..0.1:0.1", "-0.3 -0.2 -0.1 0 0.1"),
    ("-100ppm..100ppm:100ppm", "-100ppm 0ppm 100ppm"),
    ("470..4k7:x3", "470ohm 1.41kohm 4.23kohm 4.7kohm"),
    ("1m..2m:0.5m", "1m 1.5m 2m"),
    ("a, [b,c]", "a [b,c]"),
])
def test_ranges_and_lists(cli, values, expected):
    cli("sweep", "demo", "--over", f"firmware.x={values}", "--json", "r.json")
    assert [run["swept"][0]["value"] for run in runs(cli)] == expected.split()


@pytest.mark.parametrize("setting, rule", [
    ("spi.gaps.1=14us", "novotechnik.t7"),
    ("spi.gaps=[16us, 12us]", "novotechnik.t2"),
    ("steps.1.wait=9ms", "novotechnik.startup"),
    ("steps.2.repeat.steps.1.spi.lag=2us", "novotechnik.t4"),
    ("SPI0.Pull-Up=999", "novotechnik.pull-up"),
])
def test_set_reaches_any_setting(cli, setting, rule):
    assert cli.result("run", "read.yaml", "--set", setting, status=1)["findings"][0]["rule"] == rule


def test_firmware_learns_the_values(cli):
    script = 'test "$PINTWIN_SET_FIRMWARE_GAP $PINTWIN_SET_SPI0_PULL_UP" = "$1 2k" -a "$1" -lt 3'
    output = cli("sweep", "angle-sensor", "--set", "spi0.pull-up=2k", "--over", "firmware.gap=1..4", "--",
                 "sh", "-c", script, "sh", "{firmware.gap}", status=1).stdout
    assert "firmware.gap passes: 1 to 2" in output
    assert "exited with status 1" in repeat(cli, output).stdout


def test_no_point_sees_what_another_stored(cli):
    (cli.folder / "rom.bin").write_bytes(b"\x11")
    cli.write("s.yaml", """
        board: {parts: {rom: {type: eeprom24, image: {keep: rom.bin}}}, buses: {i2c0: {type: i2c, parts: [rom]}}}
        steps:
          - i2c: {bus: i2c0, address: 0x50, write: 00, expect: 11}
          - i2c: {bus: i2c0, address: 0x50, write: 00 22}
          - wait: 5ms
        """)
    cli("sweep", "s.yaml", "-j", "1", "--over", "i2c.clock=50kHz,100kHz")
    assert (cli.folder / "rom.bin").read_bytes() == b"\x11"


def test_corners_expose_a_fixed_wait_and_name_the_figure(cli):
    cli.write("s.yaml", IMPATIENT % "")
    cli("run", "s.yaml")
    output = cli("sweep", "s.yaml", "--corners", "--json", "r.json", status=1).stdout
    assert re.findall(r"suspect: (\S+) passes up to", output) == ["esc.start-up"]
    starts = {run["drawn"][0]["value"] for run in runs(cli)}
    assert {"5ms", "500ms"} < starts
    first = next(run for run in runs(cli) if run["verdict"] == "failed")
    repeat(cli, output, "--json", "again.json")
    (again,) = runs(cli, "again.json")
    for key in ["seed", "drawn", "failures"]:
        assert again[key] == first[key]
    repeat(cli, cli("run", "s.yaml", "--corners", "--seed", first["seed"], status=1).stdout)


def test_corners_leave_what_the_user_set(cli):
    cli.write("s.yaml", IMPATIENT % ", start-up: 100ms")
    cli("sweep", "s.yaml", "--corners", "--set", "esc.byte-cycles=7", "--json", "r.json")
    drawn = {setting["path"] for run in runs(cli) for setting in run["drawn"]}
    assert "esc.command-cycles" in drawn and not drawn & {"esc.start-up", "esc.byte-cycles"}


def test_every_plausible_range_is_allowed(cli):
    for line in cli("list", "boards").stdout.splitlines():
        cli("sweep", line.split()[0], "--corners", "--over", "seed=1..8")


def test_merged_shards_equal_the_whole(cli):
    whole = cli("sweep", "read.yaml", *GRID, "--json", "whole.json", status=1).stdout
    for k in [1, 2, 3]:
        cli("sweep", "read.yaml", *GRID, "--shard", f"{k}/3", "--json", f"{k}.json", status=1)
    assert cli("merge", "3.json", "1.json", "2.json", "--json", "r.json", status=1).stdout == whole
    assert (cli.folder / "r.json").read_text() == (cli.folder / "whole.json").read_text()

    assert "missing: 2/3" in cli("merge", "1.json", "3.json", status=2).stderr
    assert "both shard 1/3" in cli("merge", "1.json", "2.json", "3.json", "1.json", status=2).stderr
    assert "not shards of the same" in cli("merge", "whole.json", "1.json", status=2).stderr
    cli("sweep", "read.yaml", *GRID, "--strict", "--shard", "3/3", "--json", "3.json", status=1)
    assert "not shards of the same" in cli("merge", "1.json", "2.json", "3.json", status=2).stderr


def test_shards_of_a_list_may_be_empty(cli):
    for k in [1, 2, 3]:
        cli("run", "demo", "read.yaml", "--shard", f"{k}/3", "--json", f"{k}.json")
    cli("merge", "1.json", "2.json", "3.json", "--json", "r.json")
    assert runs(cli, "3.json") == [] and [run["name"] for run in runs(cli)] == ["demo", "read.yaml"]


def test_progress_shows_on_a_terminal_only(cli):
    words = ["sweep", "demo", "-j", "1", "--over", "firmware.x=1..2", "--", "sleep", "0.55"]
    assert cli(*words).stderr == ""
    screen, terminal = pty.openpty()
    subprocess.run([cli.path, *words], stdout=subprocess.DEVNULL, stderr=terminal, env={**cli.env, "TERM": "xterm"},
                   check=True)
    os.close(terminal)
    assert b"1 of 2 runs" in os.read(screen, 4096)
    os.close(screen)


@pytest.mark.parametrize("words, message", [
    ([], "say what to sweep"),
    (["--over", "clock=1kHz..2kHz"], "did you mean 'spi.clock'"),
    (["--over", "spi0.pullup=1k..2k"], "did you mean 'spi0.pull-up'"),
    (["--over", "spi.clock=2MHz..1MHz"], "must rise"),
    (["--over", "spi.clock=1MHz..2us"], "of one kind"),
    (["--over", "spi.clock=+-1MHz..2MHz"], "must be numbers"),
    (["--over", "spi.clock=1Hz..1GHz:1Hz"], "at most 100000"),
    (["--over", "spi.clock=fast,1kHz"], "'fast' is not a number"),
    (["--over", "spi.gaps.3=1us"], "no item 3"),
    (["--over", "wait.x=1us"], "wait.x: there is no key 'x'"),
    (["--over", "spi.clock=1kHz", "--refine"], "needs a range"),
    (["--corners", "--shard", "3/2"], "from 1 to N"),
    (["--corners", "--vcd", "w.vcd"], "repeat one point"),
])
def test_bad_sweeps_are_refused(cli, words, message):
    assert message in cli("sweep", "read.yaml", *words, status=2).output
