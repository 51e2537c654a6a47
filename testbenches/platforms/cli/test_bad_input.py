"""Each mistake exits 2 and names its place and its cause."""

import pytest

BOARD = "parts:\n  angle: {type: novotechnik}\n  esc: {type: ec1}\n"
STEPS = "board: demo\nsteps:\n  - wait: 1ms\n  - "


@pytest.mark.parametrize("text, line, cause", [
    ("borad: demo\nsteps: []", 1, "did you mean 'board'"),
    ("board: angel-sensor", 1, "did you mean 'angle-sensor'"),
    ("board: missing.yaml", 1, "no file missing.yaml"),
    ("board: demo\nwaive: [novotechnik.t77]", 2, "did you mean 'novotechnik.t7'"),
    (STEPS + "wiat: 1ms", 4, "did you mean 'wait'"),
    (STEPS + "wait: 10", 4, "has no unit"),
    (STEPS + "wait: 10mss", 4, "did you mean 'ms'"),
    (STEPS + "wait: 1ms\n    set: {angle.angle: 1deg}", 5, "a step has one key"),
    (STEPS + "set: {angel.angle: 1deg}", 4, "did you mean 'angle'"),
    (STEPS + "set: {angle.falt: none}", 4, "did you mean 'fault'"),
    (STEPS + "set: {angle.fault: F_MAGTOLOW}", 4, "did you mean 'F_MAGTOOLOW'"),
    (STEPS + "set: {esc.catirq: 1}", 4, "can be read but not set"),
    (STEPS + "spi: {part: esc, send: 00}", 4, "'clock' is missing"),
    (STEPS + "spi: {part: esc, clock: 1MHz,\n      send: 00, mdoe: 1}", 5, "did you mean 'mode'"),
    (STEPS + "spi: {part: esc, clock: 1MHz, send: 00, lead: 12,5us}", 4, "comma"),
    (STEPS + "spi: {part: esc, clock: 1MHz, send: [170, 255]}", 4, "hexadecimal"),
    (STEPS + "spi: {part: esc, clock: 1MHz, send: 00, expect: 00 00}", 4, "2 bytes and 'send' has 1"),
    (STEPS + "spi: {part: esc, clock: 1MHz, send: 00, bits: 9}", 4, "9 bits take 2 bytes"),
    (STEPS + "spi: {part: esc, clock: 1MHz, send: }", 4, "no bytes are given"),
    (STEPS + "wait: 720h", 4, "past 30 simulated days"),
    ("board: {parts: {fvio: {type: fvio-i2c}}}\nsteps:\n  - write: {part: fvio, address: 0xC0000000, value: 1}", 3,
     "aligned 32-bit accesses"),
    (BOARD + "  more: {type: novotechnic}", 4, "did you mean 'novotechnik'"),
    (BOARD + "  more: {type: ec1, cuont: 2}", 4, "did you mean 'count'"),
    (BOARD + "  more: {angle: 1deg}", 4, "has no 'type'"),
    (BOARD + "  a b: {type: ec1}", 4, "cannot be a name"),
    (BOARD + "buses:\n  esc: {type: spi}", 5, "two things are called esc"),
    (BOARD + "buses:\n  b: {type: spi, parts: [ecs]}", 5, "did you mean 'esc'"),
    (BOARD + "buses:\n  b: {type: spi, pullup: 1k}", 5, "did you mean 'pull-up'"),
    (BOARD + "buses:\n  b: {type: spi, parts: [esc, esc]}", 5, "on a bus already"),
    (BOARD + "buses:\n  b: {type: spi, parts: [esc], master: open-drain}", 5, "3-wire"),
    (BOARD + "wires:\n  esc.catirq: esc.catsync0", 5, "is an output"),
])
def test_a_bad_file(cli, text, line, cause):
    cli.write("bad.yaml", text)
    message = cli("run", "bad.yaml", status=2).stderr
    assert message.startswith(f"pintwin: bad.yaml:{line}: ") and cause in message


@pytest.mark.parametrize("words, cause", [
    (["rnu", "demo"], "did you mean 'run'"),
    (["run", "demo", "--vdc", "a.vcd"], "did you mean '--vcd'"),
    (["run"], "FILE is required"),
    (["run", "demo", "--until", "5"], "has no unit"),
    (["run", "demo", "--vcd", "a.vcd", "--vcd-timescale", "3ns"], "1, 10 or 100"),
    (["run", "demo", "--vcd", "a", "--json", "a"], "both called a"),
    (["run", "demo", "--quiet", "--vcd", "--strict"], "--vcd needs a value"),
    (["run", "/bin/sh"], "compiled program"),
    (["run", "demo", "--"], "firmware's command"),
    (["run", "demo", "--", "./missing"], "missing"),
    (["run", "demo", "--spidev", "esc", "--", "true"], "=PART"),
    (["merge", "a.json", "--", "b.json"], "nothing after '--'"),
    (["serve", "demo", "--", "true"], "serve starts no firmware"),
    (["list", "prats"], "did you mean 'parts'"),
])
def test_bad_usage(cli, words, cause):
    assert cause in cli(*words, status=2).stderr


def test_no_output_replaces_an_input_and_a_bad_run_keeps_the_old_waveform(cli):
    board = cli.write("board.yaml", BOARD)
    cli.write("s.yaml", "board: board.yaml\nsteps: [{wait: soon}]")
    assert "is an input" in cli("run", "s.yaml", "--vcd", "./board.yaml", status=2).stderr
    old = cli.write("old.vcd", "earlier")
    cli("run", "s.yaml", "--vcd", old, status=2)
    assert (board.read_text(), old.read_text()) == (BOARD, "earlier")
    assert len(list(cli.folder.iterdir())) == 3
