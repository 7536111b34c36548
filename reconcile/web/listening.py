"""Opens the port, and serves an application on it until it is told to stop."""

import errno
import socket

import uvicorn
from fastapi import FastAPI

from clustering.errors import ReconcileError


def listen(host: str, port: int) -> socket.socket:
    """Open a port, or raise an error that says what to change."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, UnicodeError, TypeError) as error:
        if getattr(error, "errno", 0) == errno.EADDRINUSE:
            raise ReconcileError(f"Port {port} is in use. Stop what uses it, or give another --port.") from None
        raise ReconcileError(f"Cannot listen on {host}, port {port} ({error}). Check --host and --port.") from None
    # Otherwise a reply's body waits for the acknowledgement of its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    """Return the URL at which a browser on this computer reaches the port."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def server_for(app: FastAPI) -> uvicorn.Server:
    """Return a server for an application."""
    config = uvicorn.Config(app, log_level="warning", lifespan="off", ws="none", timeout_graceful_shutdown=3)
    return uvicorn.Server(config)
