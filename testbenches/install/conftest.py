"""Fixtures for the tests that use pintwin as someone without its checkout would."""

import json
import os
import subprocess
from pathlib import Path

import jsonschema
import pytest
import yaml

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PINTWIN_BUILD", ROOT / "build"))


class Stranger:
    """Runs shell commands in a scratch folder, with no variable that leads to the checkout."""

    root = ROOT
    build = BUILD

    def __init__(self, folder):
        self.folder = folder
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(("PINTWIN", "PYTHON"))}

    def __call__(self, script, status=0, **variables):
        env = self.env | {name: str(value) for name, value in variables.items()}
        done = subprocess.run(["bash", "-ec", script], cwd=self.folder, env=env, text=True, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert done.returncode == status, done.stdout
        return done.stdout

    def check_own_part(self, build):
        """What testbenches/own_part must do, however it came by pintwin."""
        assert "oven: 85 degrees" in self('"$B/twin" run "$E/board.yaml" --load "$B/libfirmware.so"', B=build)
        spidev = r'''"$B/twin" run "$E/board.yaml" --spidev /dev/spidev0.0=oven -- sh -c "
            sleep $PAUSE; dd if=/dev/spidev0.0 bs=2 count=1 | od -An -tx1"'''
        assert " 05 50\n" in self(spidev, B=build, PAUSE=0.002)
        assert "error  thermometer.start-up" in self(spidev, status=1, B=build, PAUSE=0.001)
        board = yaml.safe_load(self('cat "$E/board.yaml"'))
        for command, knows_the_part in [(build / "twin", True), (BUILD / "pintwin", False)]:
            schema = json.loads(self('"$C" schema 2>/dev/null', C=command))
            assert jsonschema.Draft7Validator(schema).is_valid(board) == knows_the_part
        if not (build / "rtl_example").exists():
            pytest.skip("all but the RTL example passed, which needs Verilator")
        assert "device id: 0x45435E31" in self('"$B/rtl_example" good', B=build)


@pytest.fixture
def sh(tmp_path):
    return Stranger(tmp_path)


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """An installation that was staged with DESTDIR and then moved, to a path with a space."""
    folder = tmp_path_factory.mktemp("installed")
    Stranger(folder)('DESTDIR="$PWD/stage" cmake --install "$B" --prefix /opt/x; mv stage/opt/x "my tools"', B=BUILD)
    return folder / "my tools"


@pytest.fixture
def installed(sh, prefix):
    sh.env.update(PATH=f"{prefix}/bin:{sh.env['PATH']}", PKG_CONFIG_PATH=str(next(prefix.rglob("pkgconfig"))),
                  SHARE=f"{prefix}/share/pintwin", EXAMPLES=f"{prefix}/share/pintwin/examples/firmware",
                  PREFIX=str(prefix))
    return sh
