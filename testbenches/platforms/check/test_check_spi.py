"""pintwin check on SPI: it agrees with the run and with sigrok, and raises no false alarm."""

import pytest
from recordings import (EC1, POLL, READ_ID, SENSOR, US, angle, cropped, ec1, levels, outcome, rules, sampled, sigrok,
                        simulate, spi, texts, wait, write_saleae_csv, write_vcd)

READY = wait("11ms")
STARTED = wait("50ms")
PAUSE = wait("400us")
QUARTER = "{parts: {angle: {type: novotechnik, angle: 90deg}}, buses: {spi0: {type: spi, parts: [angle]}}}"
SEQUENCES = [ec1("06 04 11 22 33 44"), ec1("06 02 55 66 00 00"), ec1("04 06 10 00 00 00"), ec1(POLL),
             ec1("03 06 10 00 00 00"), ec1(POLL), ec1("05 00 00 00 00 00"), ec1("05 04 00 00 00 00"),
             ec1("05 02 00 00 00 00")]

SENSOR_CASES = {
    "": [READY, angle(clock="434.78kHz", lead="2.3us", lag="2.3us", gaps="[15us, 12.5us]"), PAUSE, angle()],
    "t1": [READY, angle(clock="435kHz")],
    "t2": [READY, angle(gaps="[16us, 12.499us]")],
    "t4": [READY, angle(lag="2.299us")],
    "t5": [READY, angle(send="AA FF FF"), wait("299us"), angle()],
    "t6": [READY, angle(lead="0us")],
    "t7": [READY, angle(gaps="[14.999us, 13us]"), PAUSE, angle(gaps="[13us]")],
    "startup": [wait("9ms"), angle(), wait("2ms"), angle()],
    "startup after an error": ["{set: {angle.fault: F_MT7V}}", READY, angle(), wait("9ms"), angle()],
    "mode 0": [READY, angle(), PAUSE, angle(mode=0)],
    "mode 2": [READY, angle(), PAUSE, angle(mode=2)],
    "mode 3": [READY, angle(mode=3), PAUSE, angle(mode=3)],
    "start-byte": [READY, angle(send="55" + " FF" * 9)],
    "fill-byte": [READY, angle(send="AA FF FF FF 00 FF FF FF 7F FF")],
}
EC1_CASES = {
    "": [STARTED, ec1(READ_ID, clock="18.75MHz", pause="0ns"), ec1(READ_ID), ec1(POLL), *SEQUENCES],
    "clock": [STARTED, ec1(READ_ID, clock="18.76MHz")],
    "mode": [STARTED, ec1(READ_ID, mode=0), ec1(POLL, mode=3)],
    "frame-length": [STARTED, ec1("01 04 30 00"), ec1(POLL), ec1("01 04")],
    "mode-fault": [STARTED, ec1("01 04 30"), ec1(POLL, bits=44), ec1(POLL)],
    "held-select": [STARTED, ec1(READ_ID + " " + POLL)],
    "command": [STARTED, ec1("07 00 00 00 00 00"), ec1(POLL)],
    "length": [STARTED, ec1("01 03 00 00 00 00")],
    "address": [STARTED, ec1("02 02 30 00 00 00")],
    "sequence": [STARTED, ec1("05 04 00 00 00 00")],
    "control-code": [STARTED, ec1("02 02 30 08 00 02")],
    "dummy-read": [STARTED, ec1("03 04 10 00 00 00"), ec1("05 04 00 00 00 00")],
    "early-command": [wait("1ms"), ec1(READ_ID), STARTED, ec1("02 02 30 08 00 80"), ec1("02 01 10 00 00 00")],
    "overrun": [STARTED, ec1("03 FF 10 00 00 00", "0ns"), ec1(READ_ID, "0ns"), ec1("01 02 30 04 00 00"), ec1(POLL)],
}


@pytest.mark.parametrize("part, board, case, steps",
                         [("novotechnik", QUARTER, *each) for each in SENSOR_CASES.items()]
                         + [("ec1", "ec1", *each) for each in EC1_CASES.items()],
                         ids=[*SENSOR_CASES, *EC1_CASES])
def test_own_waveform_gives_what_the_run_found(cli, part, board, case, steps):
    findings, told = simulate(cli, board, steps)
    assert f"{part}.{case.split()[0]}" in {finding[0] for finding in findings} if case else not findings
    assert outcome(cli, "check", "run.vcd", "--part", part) == (findings, told)
    assert simulate(cli, board, steps, "--pins") == (findings, told)


def test_other_selects_and_contention_are_judged(cli):
    board = ("{parts: {angle: {type: novotechnik}, b: {type: novotechnik}}, "
             "buses: {spi0: {type: spi, master: push-pull, parts: [angle, b]}}}")
    findings, _ = simulate(cli, board, [READY, angle(), angle(part="b", hold_select="true"), angle()])
    checked, _ = outcome(cli, "check", "run.vcd", "--part", "novotechnik", "--map", "ss=angle_ss,other-ss=b_ss")
    wanted = {"novotechnik.t9", "spi.select-overlap", "spi.contention"}
    assert wanted <= {each[0] for each in checked} <= {each[0] for each in findings}


def test_transactions_are_in_the_parts_own_words(cli):
    _, told = simulate(cli, "ec1", [wait("1ms"), ec1(READ_ID), STARTED, ec1(READ_ID, "0ns"), ec1(POLL), ec1(POLL),
                                    ec1("02 02 30 0A 12 34"), ec1("01 03 30 00 00 00"), *SEQUENCES])
    assert [text for _, _, text in told] == [
        "RD 0x3000 → no answer", "RD 0x3000 → 0x45435E31, after 1 BUSY frame", "WR 0x300A ← 0x1234",
        "RD 0x3000 → ERROR", "DTWR ← 11 22 33 44", "DTWR ← 55 66", "SQWR 0x1000, 6 bytes", "SQRD 0x1000, 6 bytes",
        "DTRD, dummy", "DTRD → 11 22 33 44", "DTRD → 55 66"]


def test_the_real_recording_decodes_as_in_sigrok(cli, captures):
    capture = captures / "spi_mode1.vcd"
    decoder = ["-i", capture, "-P", "spi:clk=CLK:mosi=MOSI:miso=MISO:cs=CS#:cpha=1", "-A"]
    sent, received = ([line.split(": ")[1] for line in sigrok(*decoder, f"spi={line}-transfer").splitlines()]
                      for line in ("mosi", "miso"))
    assert sent == ["6B 5A", "6B 5A"]
    assert texts(cli("check", capture, "--part", "spi").stdout) == [
        f"MOSI {mosi}  MISO {miso}" for mosi, miso in zip(sent, received)]


@pytest.mark.parametrize("mode", range(4))
def test_the_mode_of_a_bare_bus_is_recognised(cli, mode):
    simulate(cli, "ec1", [wait("1ms"), ec1("6B 5A", mode=mode), ec1("81 00", mode=mode)])
    done = cli("check", write_vcd(cli, sampled(levels(cli, EC1), 100e6)), "--part", "spi")
    assert f"SPI mode {mode}" in done.stdout
    assert texts(done.stdout) == ["MOSI 6B 5A  MISO FF FF", "MOSI 81 00  MISO FF FF"]
    done = cli("check", "capture.vcd", "--part", "spi", "--set", "lsb-first=true", "--map", "sclk=CLK,ss=CS,mosi=MOSI")
    assert texts(done.stdout) == ["MOSI D6 5A", "MOSI 81 00"]


@pytest.mark.parametrize("gap, verdict", [("14.5us", "findings"), ("14.75us", "inconclusive"),
                                          ("15us", "inconclusive"), ("15.25us", "margins")])
def test_a_time_within_one_sample_of_its_limit_is_inconclusive(cli, gap, verdict):
    simulate(cli, QUARTER, [READY, angle(clock="250kHz", gaps=f"[{gap}, 14.25us]")])
    rows = sampled(levels(cli, SENSOR), 4e6)
    header = "$comment Acquisition with 3/8 channels at 4 MHz $end"
    for text, options in [("", ["--sample-rate", "4MHz"]), (header, []), ("", [])]:
        result = cli.result("check", write_vcd(cli, rows, text), "--part", "novotechnik", *options,
                            status=int(verdict == "findings"))
        assert [key for key in ("findings", "inconclusive", "margins") if "novotechnik.t7" in rules(result[key])] == [
            verdict]


def test_a_rate_with_no_whole_period_is_found_from_the_edges(cli):
    simulate(cli, QUARTER, [READY, angle(clock="434.78kHz", lead="2.3us", lag="2.3us", gaps="[15us, 12.5us]")])
    result = cli.result("check", write_saleae_csv(cli, sampled(levels(cli, SENSOR), 24e6)), "--part", "novotechnik")
    assert "novotechnik.t1" in rules(result["inconclusive"])
    assert any("uncertain by 42.6" in remark for remark in result["remarks"])


def test_miso_released_along_with_the_last_edge_keeps_its_bit(cli):
    edges = ["1001", "0001"] + ["0100", "0000"] * 7 + ["0100", "1001"]
    capture = write_vcd(cli, [(i * US, dict(zip(EC1.values(), row))) for i, row in enumerate(edges)])
    assert texts(cli("check", capture, "--part", "spi", "--set", "mode=1").stdout) == ["MOSI 00  MISO 00"]


def test_a_wrong_mode_shows_in_a_sampled_capture(cli):
    simulate(cli, "ec1", [STARTED, ec1(READ_ID, mode=0), ec1(POLL, mode=0)])
    capture = write_vcd(cli, sampled(levels(cli, EC1), 100e6))
    assert rules(cli.result("check", capture, "--part", "ec1", status=1)["findings"]) == {"ec1.mode"}


def in_words(frames):
    """Select rises after every word."""
    return [ec1(frame[i:i + 5], "1us") for frame in frames for i in (0, 6, 12)]


@pytest.mark.parametrize("part, board, names, steps, start, length", [
    ("novotechnik", QUARTER, SENSOR, [READY, angle(), wait("10us"), angle(), angle()], 11000, 330),
    ("novotechnik", QUARTER, SENSOR, [READY] + [angle(lead="13us", hold_select="true")] * 4, 11000, 330),
    ("ec1", "ec1", EC1, [STARTED, *SEQUENCES, ec1(READ_ID), ec1(POLL)], 50000, 85),
    ("ec1", "ec1", EC1, [STARTED, *in_words([READ_ID, POLL] * 4)], 50000, 16),
], ids=["sensor", "held select", "sequences", "words"])
def test_a_capture_may_begin_anywhere(cli, part, board, names, steps, start, length):
    assert not simulate(cli, board, steps)[0]
    rows = levels(cli, names)
    for step in range(23):
        capture = write_vcd(cli, cropped(rows, start * US + step * length * US // 23), "$version Verilated $end")
        result = cli.result("check", capture, "--part", part, "--strict")
        assert not result["findings"] + result["inconclusive"], step


def test_the_real_parts_state_need_not_be_the_models(cli):
    slow = ("{parts: {esc: {type: ec1, start-up: 1ms, command-cycles: 1500}}, "
            "buses: {spi0: {type: spi, parts: [esc]}}}")
    findings, told = simulate(cli, slow, [wait("2ms"), ec1(READ_ID, "0ns"), ec1(READ_ID, "0ns"), ec1(READ_ID),
                                          ec1(POLL)])
    assert outcome(cli, "check", "run.vcd", "--part", "ec1") == (findings, told)
    assert not findings


def test_power_on_can_be_given(cli):
    simulate(cli, QUARTER, [READY, angle()])
    capture = write_vcd(cli, levels(cli, SENSOR))
    assert "novotechnik.startup" not in rules(cli.result("check", capture, "--part", "novotechnik")["margins"])
    (finding,) = cli.result("check", capture, "--part", "novotechnik", "--power-on", "2ms", status=1)["findings"]
    assert (finding["rule"], finding["measured"], finding["time"]) == ("novotechnik.startup", "9 ms", 11000 * US)
    cli("check", capture, "--part", "novotechnik", "--power-on", "2ms", "--waive", "novotechnik.startup")


def test_compare_shows_the_first_difference(cli):
    simulate(cli, QUARTER, [READY, angle(), PAUSE, angle()])
    arguments = ["check", write_vcd(cli, levels(cli, SENSOR)), "--part", "novotechnik", "--compare"]
    assert "the model gave 2 of 2 replies as the part did" in cli(*arguments, "--set", "angle=90deg").stdout
    result = cli.result(*arguments, "--set", "angle=180deg", status=1)
    (failure,) = result["failures"]
    assert failure["message"] == ("byte 2 of the reply differs: the part sent AA FF 40 01 BF FE FF FF FF FF, "
                                  "the model AA FF 80 01 7F FE FF FF FF FF")
    assert (failure["count"], result["findings"]) == (2, [])


def test_compare_follows_an_ec1_through_its_sequences(cli):
    simulate(cli, "ec1", [spi(part="esc", clock="1MHz", send=f"'{POLL}'"), *EC1_CASES[""]])
    assert "13 of 13" in cli("check", "run.vcd", "--part", "ec1", "--compare").stdout
    cli("check", "run.vcd", "--part", "ec1", "--compare", "--set", "command-cycles=1500", status=1)
