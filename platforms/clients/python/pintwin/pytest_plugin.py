"""Gives each test a fresh board. Unless pip installed it, load it with `pytest -p pintwin.pytest_plugin`.

    def test_device_id(start_board):
        board = start_board("ec1")

A finding fails the test, with pintwin's report.
"""

import contextlib
import os
import shutil
import signal
import subprocess
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from . import Board, Error


def _command() -> str:
    # This is the checkout, or else the prefix under which the package is installed.
    top = Path(__file__).resolve().parent / "../../../.."
    folders = os.pathsep.join([str(top / "build"), str(top / "bin"), *os.get_exec_path()])
    command = os.environ.get("PINTWIN_COMMAND") or shutil.which("pintwin", path=folders)
    if not command:
        pytest.fail("the pintwin command is not on PATH; install it, or name it in PINTWIN_COMMAND", pytrace=False)
    return command


class _Server:
    def __init__(self, arguments: list[str]) -> None:
        self._process = subprocess.Popen([_command(), "serve", *arguments], stdout=subprocess.PIPE, text=True,
                                         errors="replace")
        assert self._process.stdout is not None
        self.address = self._process.stdout.readline().strip()
        # A full pipe would stop the board.
        self._reader = ThreadPoolExecutor(1)
        self._report = self._reader.submit(self._process.stdout.read)
        # It is a ValueError where the command printed no address.
        with contextlib.suppress(Error, ValueError):
            self.board = Board(self.address)
            return
        self._process.terminate()
        pytest.fail(f"the board did not start; see its standard error\n{self.address}\n{self._wait()}", pytrace=False)

    def _wait(self) -> str:
        with self._process, self._reader:
            return self._report.result()

    def finish(self) -> str:
        """The report of a run that failed, or else nothing."""
        # The answer comes once all earlier requests have been served.
        with contextlib.suppress(Error, OSError), self.board:
            self.board.now()
        self._process.send_signal(signal.SIGUSR1)
        report = self._wait()
        if self._process.returncode == 0:
            return ""
        return report or f"pintwin exited with {self._process.returncode}"


_SERVERS = pytest.StashKey[list[_Server]]()


def _finish(item: pytest.Item) -> None:
    servers: list[_Server] = item.stash.get(_SERVERS, [])
    reports = "".join([servers.pop().finish() for _ in range(len(servers))])
    if reports:
        pytest.fail(reports, pytrace=False)


@pytest.fixture
def start_board(request: pytest.FixtureRequest, monkeypatch: pytest.MonkeyPatch) -> Iterator[Callable[..., Board]]:
    """start_board(source, *options) takes the arguments of `pintwin serve`, and returns a pintwin.Board.

    PINTWIN is set too, for code and child processes that connect by themselves.
    """

    def start(*arguments: object) -> Board:
        server = _Server([str(argument) for argument in arguments])
        request.node.stash.setdefault(_SERVERS, []).append(server)
        monkeypatch.setenv("PINTWIN", server.address)
        return server.board

    yield start
    _finish(request.node)


def pytest_runtest_call(item: pytest.Item) -> None:
    _finish(item)


# After a test that passed, so that a finding counts as its failure and not as an error in its teardown.
pytest.hookimpl(trylast=True)(pytest_runtest_call)
