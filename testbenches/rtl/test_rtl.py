"""Verilog on the pins, in an sc_main of its own."""

import pytest


@pytest.fixture
def rtl(cli):
    cli.path = cli.build / "rtl_example"
    if not cli.path.exists():
        pytest.skip("Verilator was not installed when the build was configured")
    return cli


def test_the_design_reads_both_parts(rtl):
    output = rtl("good", "rtl.vcd").stdout
    # A quarter turn is code 4096, and the word is four times that plus 1.
    assert "angle word: 0x4001" in output
    assert "device id: 0x45435E31" in output
    waveform = (rtl.folder / "rtl.vcd").read_text()
    assert "spi0_data" in waveform
    assert waveform.rstrip().endswith("#11500000000")


def test_one_cycle_too_few_is_caught_by_name(rtl):
    output = rtl("hasty", status=1).stdout
    assert "error  novotechnik.t7  angle: 14.96 us" in output
    assert "with 1 error" in output
