"""Fixtures for the tests that use the built command as a user would."""

import json
import os
import re
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("PINTWIN_BUILD", ROOT / "build"))


class Command:
    """Runs build/pintwin in a scratch folder."""

    def __init__(self, folder):
        self.folder = folder
        self.root = ROOT
        self.build = BUILD
        self.path = BUILD / "pintwin"
        self.env = dict(os.environ, PYTHONPATH=str(ROOT / "platforms/clients/python"),
                        PYTHONDONTWRITEBYTECODE="1")

    def __call__(self, *arguments, status=0, timeout=120):
        """Fails the test unless the exit status is `status`. The result's `output` is both streams."""
        done = subprocess.run([self.path, *map(str, arguments)], cwd=self.folder, env=self.env, text=True,
                              errors="replace", capture_output=True, stdin=subprocess.DEVNULL,
                              timeout=timeout)
        done.output = done.stdout + done.stderr
        assert done.returncode == status, done.output
        assert "Warning: (W" not in done.output, "a SystemC warning"
        assert not re.search(r"\w+Sanitizer|: runtime error: ", done.output), done.output
        return done

    def shell(self, script, passes=True):
        """Runs a user's commands in the scratch folder until one fails, and returns their output."""
        # What they compile must link with this build, which may have sanitizers.
        flags = re.search(r"^CMAKE_C_FLAGS:STRING=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.M)[1]
        done = subprocess.run(["sh", "-ec", script], cwd=self.folder, env=dict(self.env, CFLAGS=flags),
                              text=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert (done.returncode == 0) == passes, done.stdout
        return done.stdout

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text))
        return path

    def result(self, command, *arguments, status=0):
        """The JSON result of one run."""
        self(command, "--json", "result.json", *arguments, status=status)
        (run,) = json.loads((self.folder / "result.json").read_text())["runs"]
        return run

    def firmware(self, name):
        """An example firmware from testbenches/firmware."""
        return BUILD / "firmware" / name

    @staticmethod
    def python(script):
        """The last arguments of a run whose firmware is that script."""
        return "--", sys.executable, "-c", script

    @staticmethod
    def wait_until(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.005)


@pytest.fixture(scope="session")
def build_folder():
    return BUILD


@pytest.fixture
def cli(tmp_path):
    return Command(tmp_path)


@pytest.fixture
def captures():
    folder = ROOT.parent / "shared/captures"
    if not folder.is_dir():
        pytest.skip("the recordings belong to others and are not beside this checkout, in ../shared")
    return folder
