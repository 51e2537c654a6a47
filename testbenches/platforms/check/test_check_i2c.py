"""pintwin check on I2C: it agrees with sigrok on real recordings, and with the run on its own."""

import pytest
from recordings import (US, cropped, levels, outcome, rules, sampled, sigrok, simulate, texts, wait, write_saleae_csv,
                        write_vcd)

RECORDINGS = ["24aa025_page_wrap", "24aa025_page_overrun", "24aa025_busy_nack", "at24c16c_powerup"]
REAL_ROM = ["--part", "eeprom24", "--set", "model=24AA025UID", "--waive", "i2c.tLOW"]
BOARD = ("{parts: {eeprom24: {type: eeprom24, model: 24AA025, write-time: 1ms}}, "
         "buses: {i2c0: {type: i2c, parts: [eeprom24]}}}")


def i2c(keys):
    return f"{{i2c: {{bus: i2c0, address: 0x50, result: any, {keys}}}}}"


def probe(low=1300, high=1200, valid=300):
    """The rows of S 50W P in Fast mode, from 10 us on. Times are given in ns."""
    edges, time, sda = [(0, 1, 1), (10_001, 1, 0)], 11_201, 0
    for bit in [1, 0, 1, 0, 0, 0, 0, 0, 0, 0]:
        edges += [(time, 0, sda), (time + valid, 0, bit), (time + low, 1, bit)]
        time, sda = time + low + high, bit
    return [(1000 * at, {"SCL": str(scl), "SDA": str(sda)}) for at, scl, sda in edges + [(time, 1, 1)]]


def as_sigrok_decodes(capture):
    words = {"Start": " S", "Start repeat": " Sr", "Stop": " P\n", "NACK": "-", "Address write": " {}W",
             "Address read": " {}R", "Data write": " {}", "Data read": " {}"}
    lines = sigrok("-i", capture, "-I", "vcd:downsample=25", "-P", "i2c:scl=SCL:sda=SDA", "-A", "i2c=addr-data")
    rows = [line.split(": ")[1:] for line in lines.splitlines()]
    return [each.strip() for each in "".join(words.get(name, "").format(*rest) for name, *rest in rows).splitlines()]


@pytest.mark.parametrize("name", RECORDINGS)
def test_real_recordings_decode_as_in_sigrok(cli, captures, name):
    capture = captures / f"{name}.vcd"
    wanted = as_sigrok_decodes(capture)
    assert wanted
    assert texts(cli("check", capture, "--part", "i2c", "--waive", "i2c.tLOW").stdout) == wanted


def test_a_real_low_phase_is_too_short_beyond_doubt(cli, captures):
    result = cli.result("check", captures / "24aa025_busy_nack.vcd", "--part", "i2c", "--map", "scl=SCL,sda=SDA",
                        status=1)
    assert {(each["rule"], each["measured"]) for each in result["findings"] if each["fails"]} == {("i2c.tLOW", "1 us")}


def test_power_arriving_is_no_finding(cli, captures):
    assert not cli.result("check", captures / "at24c16c_powerup.vcd", "--part", "eeprom24")["findings"]


def test_lines_that_come_up_one_after_the_other_are_no_stop(cli):
    supply = [(0, {"SCL": "0", "SDA": "0"}), (US, {"SCL": "1", "SDA": "0"}), (US + 200_000, {"SCL": "1", "SDA": "1"})]
    result = cli.result("check", write_vcd(cli, supply + probe()[1:]), "--part", "i2c", "--sample-rate", "1GHz")
    assert not result["findings"]


@pytest.mark.parametrize("low, high, verdict", [(1350, 1250, "inconclusive"), (1200, 1400, "findings")])
def test_late_data_fails_only_in_a_low_phase_that_is_surely_not_lengthened(cli, low, high, verdict):
    capture = write_vcd(cli, sampled(probe(low, high, valid=1100), 10e6))
    result = cli.result("check", capture, "--part", "i2c", "--sample-rate", "10MHz", status=int(verdict == "findings"))
    assert "i2c.tVD;DAT" in rules(result[verdict])


def test_a_coarse_capture_with_few_intervals_raises_no_alarm_and_says_so(cli):
    result = cli.result("check", write_saleae_csv(cli, sampled(probe(), 1.5e6)), "--part", "i2c", "--set", "speed=fast")
    assert "i2c.fSCL" in rules(result["inconclusive"])
    assert any("for a single sample" in remark for remark in result["remarks"])


def test_clocks_before_the_first_start_are_counted(cli):
    rows = cropped(probe(), 13 * US) + [(time + 40 * US, row) for time, row in probe()]
    done = cli("check", write_vcd(cli, rows, "$version Verilated $end"), "--part", "i2c")
    assert texts(done.stdout) == ["S 50W P"]
    assert "9 clocks are outside any frame" in done.stdout


def test_the_parts_own_rules_apply_to_a_real_recording(cli, captures):
    done = cli("check", captures / "24aa025_page_wrap.vcd", *REAL_ROM, "--compare")
    assert [text.split(":")[0] for text in texts(done.stdout)] == [
        "read 0x00 → 32 bytes", "write 0x08 ← 16 bytes", "read 0x00 → 32 bytes"]
    assert "warning  eeprom24.page-wrap" in done.stdout


def test_compare_finds_a_write_time_that_is_not_the_real_chips(cli, captures):
    arguments = ["check", captures / "24aa025_busy_nack.vcd", *REAL_ROM, "--compare"]
    (failure,) = cli.result(*arguments, status=1)["failures"]
    assert failure["message"] == "the part acknowledged address 0x50, and the model did not"
    result = cli.result(*arguments, "--set", "write-time=3.6ms")
    assert {each["rule"]: each["count"] for each in result["findings"]}["eeprom24.tWR"] == 96


@pytest.mark.parametrize("rule, steps", [
    (None, [i2c("write: 10 AB, clock: 400kHz"), wait("1ms"), i2c("write: 10, read: 1")]),
    ("i2c.fSCL", [i2c("write: 10, clock: 401kHz")]),
    ("i2c.tLOW", [i2c("write: 10, read: 2, clock: 400kHz, low: 1.2us")]),
    ("i2c.tHIGH", [i2c("write: 10, read: 2, clock: 5MHz")]),
    ("eeprom24.tWR", [i2c("write: 10 AB"), i2c("read: 1")]),
    ("eeprom24.page-wrap", [i2c("write: 0F AB CD")]),
    ("eeprom24.no-stop", [i2c("write: 10 AB, read: 1")]),
])
def test_own_waveform_gives_what_the_run_found(cli, rule, steps):
    findings, told = simulate(cli, BOARD, steps)
    assert rule in {finding[0] for finding in findings} if rule else not findings
    assert outcome(cli, "check", "run.vcd", "--part", "eeprom24", "--set", "model=24AA025") == (findings, told)
    assert simulate(cli, BOARD, steps, "--pins") == (findings, told)


def test_transactions_are_in_the_parts_own_words(cli):
    _, told = simulate(cli, "eeprom", [i2c("write: 10 AB CD").replace("0x50", "0x51"), i2c("read: 1"), wait("5ms"),
                                       i2c("write: 10, read: 2").replace("0x50", "0x51"), i2c("write: 07"),
                                       i2c("read: 1").replace("0x50", "0x20")])
    assert [row[1:] for row in told] == [
        ("rom", "write 0x110 ← AB CD: S 51W 10 AB CD P"), ("rom", "no acknowledge: S 50R- P"),
        ("rom", "read 0x110 → AB CD: S 51W 10 Sr 51R AB CD- P"), ("rom", "point at 0x07: S 50W 07 P"),
        ("i2c0", "S 20R- P")]


def test_a_capture_may_begin_anywhere(cli):
    simulate(cli, BOARD, [i2c("write: 10, read: 2, clock: 400kHz")] * 2)
    rows = levels(cli, {"i2c0_scl": "SCL", "i2c0_sda": "SDA"})
    for start in range(0, 115 * US, 3_700_000):
        result = cli.result("check", write_vcd(cli, cropped(rows, start), "$version Verilated $end"), "--part",
                            "eeprom24", "--set", "model=24AA025")
        assert not rules(result["findings"]), start


@pytest.mark.parametrize("part, settings, address, steps, words", [
    ("adxl345", {}, "0x53", ["write: 2D 08", "write: 00, read: 1", "write: 32 01"],
     ["write POWER_CTL ← 08", "read DEVID → E5", "write DATAX0 ← 01"]),
    ("i2c-registers", {"address": "0x48", "nack-bad-writes": "true", "registers": "{id: {at: 1, access: read-only}}"},
     "0x48", ["write: 01, read: 1", "write: 01 55"], ["read id → 00", "write id ← 55"]),
], ids=["adxl345", "i2c-registers"])
def test_registers_go_by_their_names(cli, part, settings, address, steps, words):
    keys = "".join(f", {key}: {value}" for key, value in settings.items())
    board = f"{{parts: {{{part}: {{type: {part}{keys}}}}}, buses: {{i2c0: {{type: i2c, parts: [{part}]}}}}}}"
    findings, told = simulate(cli, board, [i2c(step).replace("0x50", address) for step in steps])
    assert [text.split(":")[0] for _, _, text in told] == words
    assert any(finding[0].startswith(part) for finding in findings)
    options = [f"--set={key}={value}" for key, value in settings.items()]
    assert outcome(cli, "check", "run.vcd", "--part", part, "--compare", *options) == (findings, told)
