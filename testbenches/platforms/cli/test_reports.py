"""Report files, several scenarios in one call, and `list`."""

import json
import re
from xml.etree import ElementTree

import pytest


def test_several_scenarios_each_get_a_verdict_and_a_waveform(cli):
    cli.write("good.yaml", "board: demo\nsteps: [{print: angle.angle}]")
    cli.write("<miss> & \x01.yaml", "board: demo\nsteps: [{expect: {angle.angle: 1deg}}]")
    cli.write("bad.yaml", "board: nothing")
    output = cli("run", "good.yaml", "<miss> & \x01.yaml", "bad.yaml", "ec1", "-j", "2", "--json", "r.json",
                 "--junit", "r.xml", "--vcd", "w.vcd", status=2).stdout
    assert output.startswith("0.000 us  angle.angle = 90.00 deg\n") and output.endswith("2 passed, 2 failed\n")
    assert (cli.folder / "w.good.vcd").exists() and (cli.folder / "w.ec1.vcd").exists()

    report = json.loads((cli.folder / "r.json").read_text())
    assert (report["format"], report["verdict"]) == (1, "bad-input")
    assert [run["verdict"] for run in report["runs"]] == ["passed", "failed", "bad-input", "passed"]

    suite = ElementTree.parse(cli.folder / "r.xml").find("testsuite")
    assert [suite.get(key) for key in ["tests", "failures", "errors"]] == ["4", "1", "1"]
    assert suite[1].get("name") == "<miss> & ?.yaml"
    assert "expected 1.00 deg" in suite[1].find("failure").get("message")


@pytest.mark.parametrize("option", ["--vcd", "--json", "--junit"])
@pytest.mark.parametrize("path, cause", [("/dev/full", "No space left"), ("nowhere/file", "No such file")])
def test_an_unwritable_output_is_no_pass(cli, option, path, cause):
    done = cli("run", "demo", option, path, status=3)
    assert f"cannot write {path}: {cause}" in done.stderr
    assert "passed" not in done.output


def test_an_unwritable_page_is_no_pass(cli):
    done = cli("run", "demo", "--html", "/dev/full", status=3)
    assert "cannot write /dev/full" in done.stderr and "passed" not in done.output


def test_a_waveform_can_go_down_a_pipe_and_says_when_it_is_capped(cli):
    scenario = cli.root / "testbenches/scenarios/angle-sensor.yaml"
    output = cli("run", scenario, "--vcd", "/dev/stdout", "--vcd-max-size", "2kB", "--vcd-drivers").stdout
    assert output.startswith("$version") and "spi0_data_master" in output
    assert "stops at its size cap" in output and len(output) < 4000


def test_a_gtkwave_view_lies_beside_the_waveform_until_the_user_saves_their_own(cli):
    words = ["run", cli.root / "testbenches/scenarios/angle-sensor.yaml", "--set", "spi.gaps.1=14us",
             "--vcd", "w.vcd", "--vcd-timescale", "10ns"]
    cli(*words, status=1)
    view = (cli.folder / "w.gtkw").read_text()
    # 12 ms, the lead, 7.5 periods and the gap, in nanoseconds.
    assert re.search(r"^\*\S+ -1 12035750( -1){25}$", view, re.M) and "[markername] Anovotechnik.t7\n" in view
    assert "-spi0\n@28\nspi0.spi0_sclk\nspi0.spi0_data\n@1000200\n-spi0\n" in view
    cli.write("w.gtkw", "[*]\n[*] GTKWave Analyzer\n")
    cli(*words, status=1)
    assert (cli.folder / "w.gtkw").read_text() == "[*]\n[*] GTKWave Analyzer\n"


def test_every_built_in_board_runs(cli):
    boards = [line.split()[0] for line in cli("list", "boards").stdout.splitlines()]
    assert "angle-sensor" in boards
    cli("run", "--strict", *boards)


def test_list_marks_what_is_assumed(cli):
    assert re.search(r"start-up +50ms .*assumed, plausibly 5ms to 500ms", cli("list", "parts", "ec1").stdout)
    assert "at least 15 us after the start byte" in cli("list", "rules", "novotechnik").stdout
