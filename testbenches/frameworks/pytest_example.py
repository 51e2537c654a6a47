"""Run it with: PYTHONPATH=platforms/clients/python pytest -p pintwin.pytest_plugin THIS_FILE"""


def test_device_id(start_board):
    board = start_board("ec1")
    board.wait("50ms")
    board.spi("esc", bytes.fromhex("01 04 30 00 00 00"), clock="12.5MHz", mode=1)
    board.wait("2us")
    assert board.spi("esc", bytes(6), clock="12.5MHz", mode=1) == bytes.fromhex("30 00 45 43 5E 31")
