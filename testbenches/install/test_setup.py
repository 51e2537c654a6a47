"""scripts/setup, with stand-ins for the commands that would change the system."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

NOBODY = 65534
APT = {"apt-get": "", "dpkg-query": 'case "$*" in *libsystemc-dev) exit 1 ;; *) echo installed ;; esac'}
ADVICE = "ask an administrator to run: apt-get install libsystemc-dev\n"


@pytest.fixture
def run_setup(sh):
    """Gives the exit status, the output, and the calls that the stand-ins had."""

    def run(stand_ins, as_root=False):
        # pytest's own folders are closed to other users.
        with tempfile.TemporaryDirectory(prefix="a checkout ") as name:
            folder = Path(name)
            shutil.copytree(sh.root / "scripts", folder / "scripts")
            (folder / "bin").mkdir()
            (folder / "calls").touch()
            for command in ("bash", "dirname", "env", "grep"):
                (folder / "bin" / command).symlink_to(shutil.which(command))
            for command, script in ({"cmake": ""} | stand_ins).items():
                (folder / "bin" / command).write_text(f'#!/bin/sh\necho "{command} $*" >> calls\n{script}\n')
            subprocess.run(["chmod", "-R", "a+rwx", folder], check=True)
            done = subprocess.run([folder / "scripts/setup"], env={"PATH": str(folder / "bin")}, cwd=folder, text=True,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                  user=NOBODY if os.geteuid() == 0 and not as_root else None)
            return done.returncode, done.stdout, (folder / "calls").read_text()

    return run


def test_with_all_installed_it_asks_for_nothing(run_setup):
    status, output, calls = run_setup(APT | {"dpkg-query": "echo installed", "sudo": ""})
    assert (status, output) == (0, "")
    assert "cmake --preset" in calls and "sudo" not in calls and "apt-get" not in calls


def test_sudo_installs_only_what_is_missing(run_setup):
    status, output, calls = run_setup(APT | {"sudo": 'exec "$@"'})
    assert status == 0 and ADVICE not in output
    assert "\napt-get install -y -qq --no-install-recommends libsystemc-dev\n" in calls


@pytest.mark.skipif(os.geteuid() != 0, reason="needs root")
def test_root_needs_no_sudo_and_stops_if_apt_fails(run_setup):
    assert run_setup(APT, as_root=True)[:2] == (0, "Installing libsystemc-dev\n")
    status, output, calls = run_setup(APT | {"apt-get": "exit 100"}, as_root=True)
    assert status == 2 and "could not install: libsystemc-dev" in output and "--preset" not in calls


@pytest.mark.parametrize("sudo", [{}, {"sudo": "exit 1"}], ids=["no sudo", "sudo refuses"])
def test_without_rights_it_goes_on_as_far_as_cmake_does(run_setup, sudo):
    status, output, calls = run_setup(APT | sudo)
    assert status == 0 and ADVICE in output
    assert "cmake --preset" in calls and "\napt-get" not in calls
    status, output, _ = run_setup(APT | sudo | {"cmake": "exit 1"})
    assert status == 2 and output.endswith(ADVICE)


@pytest.mark.parametrize("dpkg", [{}, {"dpkg-query": "exit 1"}], ids=["no dpkg", "dpkg alone"])
def test_without_apt_it_says_what_to_install(run_setup, dpkg):
    status, output, calls = run_setup(dpkg | {"sudo": ""})
    assert status == 0 and "SystemC" in output and "libyaml-cpp-dev" in output
    assert "cmake --preset" in calls and "sudo" not in calls


@pytest.mark.parametrize("version, werror", [("12", "ON"), ("15.1.0", "OFF")])
def test_only_the_known_compilers_warnings_are_errors(run_setup, version, werror):
    assert f"-DPINTWIN_WERROR={werror}" in run_setup({"c++": f"echo {version}"})[2]
