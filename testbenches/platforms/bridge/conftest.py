import contextlib

import pytest
from wire import Server


@pytest.fixture
def serve(cli):
    """Starts a Server, which ends with the test."""
    with contextlib.ExitStack() as stack:
        def start(*arguments, **options):
            server = Server(cli, *arguments, **options)
            stack.enter_context(server.process)
            stack.callback(server.process.kill)
            return server

        yield start


@pytest.fixture
def server(serve):
    return serve("demo", "--port", "0")
