"""Listening on this computer only."""

import errno
import socket
from collections.abc import Callable

import uvicorn

from creeplife.errors import DataError
from creeplife.web.app import build_app

_LOOPBACK = "127.0.0.1"


def listening(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = (
            f"it is in use. If creeplife is running already, open http://{_LOOPBACK}:{port}/"
            if error.errno == errno.EADDRINUSE
            else "the system does not allow it"
        )
        raise DataError(
            f"Cannot listen on port {port}: {cause}\nChoose another with --port, or any free one with --port 0."
        ) from None


def run(port: int, ready: Callable[[str], None]) -> None:
    """Serve until interrupted. `ready` gets the page's address once a browser may ask for it."""
    with listening(port) as listener:
        config = uvicorn.Config(
            build_app(is_stopping=lambda: server.should_exit),
            log_level="warning",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
        )
        server: uvicorn.Server = uvicorn.Server(config)
        ready(f"http://{_LOOPBACK}:{listener.getsockname()[1]}/")
        server.run([listener])
