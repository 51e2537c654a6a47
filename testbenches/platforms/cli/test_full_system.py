"""Two programs and every kind of part, in one simulated time."""

import hashlib
import re
from concurrent.futures import ThreadPoolExecutor


def run(cli, *options):
    cli.env["PINTWIN_BUILD"] = str(cli.build)
    return cli("run", cli.root / "testbenches/firmware/full_system/run.yaml", "--quiet", *options).stdout


def test_an_input_reaches_the_output_of_the_slave_firmware(cli):
    output = run(cli)
    assert "a move of 400 cycles" in output
    # Steps of 1 to 200 and back, and one more count each cycle: 40600 of 131072.
    assert "the drive has turned 111.5 deg, and the sensor reads 111.5 deg" in output
    # It takes a frame of 250 us to the master and another to the slave, at the least.
    assert 0.5 < float(re.search(r"firmware's output: ([\d.]+) ms", output)[1]) < 10


def test_runs_give_one_waveform_however_they_compete_for_the_host(cli):
    def digest(number):
        path = cli.folder / f"{number}.vcd"
        run(cli, "--vcd", path)
        contents = path.read_bytes()
        path.unlink()
        return hashlib.sha256(contents).digest()

    alone = digest(0)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(digest, range(1, 5))) == {alone}
