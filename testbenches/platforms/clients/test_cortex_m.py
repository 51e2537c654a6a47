"""The demo firmware as a bare-metal image in QEMU."""

import shutil

import pytest


def test_the_image_does_what_the_host_build_does(cli):
    if not cli.firmware("demo.elf").exists() or not shutil.which("qemu-system-arm"):
        pytest.skip("needs gcc-arm-none-eabi when the build is configured, and qemu-system-arm")
    qemu = cli.root / "testbenches/firmware/cortex-m/run-qemu"
    output = cli("run", "demo", "--vcd", "arm.vcd", "--hang-after", "60s", "--", qemu, cli.firmware("demo.elf")).output
    assert "angle: 90.00 deg" in output
    assert "device id 0x45435E31" in output
    cli("run", "demo", "--vcd", "host.vcd", "--", cli.firmware("demo"))
    assert (cli.folder / "arm.vcd").read_text() == (cli.folder / "host.vcd").read_text()
