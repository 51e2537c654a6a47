"""The fixtures pass what is right, and fail a test on a finding."""

import sys


def run_pytest(cli, file, status):
    cli.env["PINTWIN_COMMAND"], cli.path = str(cli.path), sys.executable
    return cli("-m", "pytest", "-p", "pintwin.pytest_plugin", "-p", "no:cacheprovider", file, status=status).stdout


def test_the_pytest_example_passes(cli):
    assert "1 passed" in run_pytest(cli, cli.root / "testbenches/frameworks/pytest_example.py", 0)


def test_pytest_fails_on_a_finding_a_missed_step_or_a_bad_board(cli):
    cli.write("late.yaml", "board: demo\nsteps: [{wait: 1s}, {expect: {angle.angle: 1deg}}]")
    output = run_pytest(cli, cli.write("test_bad.py", """
        def test_finding(start_board):
            board = start_board("ec1")
            board.wait("50ms")
            board.spi("esc", bytes(6), clock="20MHz", mode=1)

        def test_step(start_board):
            start_board("late.yaml")

        def test_board(start_board):
            start_board("ec2")
        """), 1)
    assert " 3 failed in" in output
    for words in ("ec1.clock", "late.yaml:2", "\nthe board did not start", "did you mean 'ec1'"):
        assert words in output


def test_googletest_fails_on_a_finding(cli):
    cli.path = cli.build / "testbenches/frameworks/driver_test"
    output = cli("--gtest_also_run_disabled_tests", "--gtest_filter=*FailsOnAFinding", status=1).stdout
    assert "novotechnik.t7" in output
