"""The example firmware, and what outside tools read from its waveform."""

import subprocess


def decoded(vcd, lines, row):
    text = subprocess.run(["sigrok-cli", "-i", vcd, "-P", f"spi:{lines}:cpol=0:cpha=1", "-A", f"spi={row}"],
                          check=True, capture_output=True, text=True).stdout
    return [line.split(": ")[1] for line in text.splitlines()]


def test_the_demo_reads_both_parts_and_shows_each_margin(cli):
    output = cli("run", "demo", "--strict", "--", cli.firmware("demo")).stdout
    for text in ["angle: 90.00 deg", "0x45435E31", "8 KiB", "0xBEEF", '"pintwin says hello"', "holds 0x0000"]:
        assert text in output
    margins = {line.split()[0]: line for line in output.splitlines()}
    assert margins["novotechnik.t7"].split()[2:] == "16 us at least 15 us 1 us".split()
    assert "12.5 MHz" in margins["ec1.clock"]


def test_a_short_pause_after_the_start_byte_fails(cli):
    output = cli("run", "demo", "--", cli.firmware("hasty"), status=1).stdout
    # Select falls at 10.5 ms; 3 us of lead, 18.75 us of byte and the pause follow.
    assert ("10.534 ms  error  novotechnik.t7  angle: 12.5 us after the start byte, needs at least 15 us "
            "(SPI protocol, 1.9)\n") in output
    assert output.endswith("with 1 error\n")


def test_the_waveform_is_the_same_in_every_run_and_by_pins(cli):
    for name, options in [("a.vcd", []), ("b.vcd", []), ("pins.vcd", ["--pins"])]:
        cli("run", "demo", "--vcd", name, *options, "--", cli.firmware("demo"))
    first = (cli.folder / "a.vcd").read_text()
    assert first.count("\n#") > 1000
    assert first == (cli.folder / "b.vcd").read_text() == (cli.folder / "pins.vcd").read_text()


def test_sigrok_decodes_the_bytes_and_gtkwave_takes_the_file(cli):
    scenario = cli.write("both.yaml", """
        board: demo
        steps:
          - wait: 50ms
          - spi: {part: angle, clock: 400kHz, lead: 3us, gaps: [16us, 13us], lag: 3us,
                  send: AA FF FF FF FF FF FF FF FF FF}
          - spi: {part: esc, clock: 18.75MHz, send: 01 04 30 00 00 00}
          - wait: 2us
          - spi: {part: esc, clock: 18.75MHz, send: 00 00 00 00 00 00}
        """)
    vcd = cli.folder / "both.vcd"
    cli("run", scenario, "--vcd", vcd, "--vcd-timescale", "1ns", "--vcd-from", "49.99ms")
    assert decoded(vcd, "clk=spi0_sclk:mosi=spi0_data:cs=angle_ss", "mosi-transfer") == [
        "AA FF 40 01 BF FE FF FF FF FF"]
    esc = "clk=spi1_sclk:mosi=spi1_mosi:miso=spi1_miso:cs=esc_ss"
    assert decoded(vcd, esc, "mosi-transfer") == ["01 04 30 00 00 00", "00 00 00 00 00 00"]
    assert decoded(vcd, esc, "miso-transfer")[1] == "30 00 45 43 5E 31"

    subprocess.run(["vcd2fst", vcd, cli.folder / "both.fst"], check=True)
    back = subprocess.run(["fst2vcd", cli.folder / "both.fst"], check=True, capture_output=True, text=True)
    stamps = [line for line in vcd.read_text().splitlines() if line.startswith("#")]
    assert [line for line in back.stdout.splitlines() if line.startswith("#")][:len(stamps) - 1] == stamps[:-1]
