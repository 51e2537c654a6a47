"""The Python client, installed by pip. The system's setuptools and pytest are used, so this needs no network."""

import sys

import pytest

PYTEST = "venv/bin/python -B -m pytest -q -W error -p no:cacheprovider test_example.py "


@pytest.fixture
def example(sh):
    sh('cp "$T" test_example.py', T=sh.root / "testbenches/frameworks/pytest_example.py")
    sh('"$PYTHON" -m venv --without-pip --system-site-packages venv', PYTHON=sys.executable)


def test_pip_installs_the_client_and_its_plugin(installed, prefix, example):
    source = prefix / "share/pintwin/python"
    before = sorted(source.rglob("*"))
    installed('venv/bin/python -m pip install --no-index --no-build-isolation "$SHARE/python"')
    assert sorted(source.rglob("*")) == before
    assert list(installed.folder.glob("venv/lib/*/site-packages/pintwin/py.typed"))
    version = installed("venv/bin/python -c 'import importlib.metadata as m; print(m.version(\"pintwin\"))'")
    assert installed("pintwin --version") == "pintwin " + version

    assert "1 passed" in installed(PYTEST)
    assert "1 passed" in installed(PYTEST + "-p pintwin.pytest_plugin")
    assert "1 passed" in installed("echo 'pytest_plugins = [\"pintwin.pytest_plugin\"]' > conftest.py; " + PYTEST)
    assert "name it in PINTWIN_COMMAND" in installed("PATH=/nonexistent " + PYTEST, status=1)


def test_the_installed_plugin_finds_the_command_beside_it(installed, example):
    variables = 'PATH=/nonexistent PYTHONPATH="$SHARE/python" '
    assert "1 passed" in installed(variables + PYTEST + "-p pintwin.pytest_plugin")
