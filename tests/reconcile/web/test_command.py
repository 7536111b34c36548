import signal
import socket
import subprocess
import sys

import pytest
import requests


@pytest.mark.parametrize(
    ("arguments", "code", "remedy"),
    [
        (["--port", "0"], 1, "bf-reconcile enrich"),
        (["--port", "0", "--authorities", "absent.idx"], 1, "absent.idx"),
        (["catalogue.toml", "--authorities", "names.idx"], 2, "not both"),
        (["--token", "short"], 2, "16 characters"),
    ],
)
def test_a_mistake_is_explained(cli, arguments, code, remedy):
    run = cli("serve", *arguments)
    assert run.code == code and remedy in run.err


def test_a_busy_port_is_explained(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another --port" in cli("serve", "--port", taken.getsockname()[1]).err


def test_it_serves_an_index_on_loopback_until_it_is_stopped(examples):
    command = [sys.executable, "-m", "reconcile", "serve", "--port", "0", "--authorities", examples / "authorities.ttl"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            assert address.startswith("http://127.0.0.1:")
            assert requests.get(address + "reconcile", timeout=60).json()["name"] == "authorities.ttl"
        finally:
            server.send_signal(signal.SIGTERM)
        assert server.wait() == 0 and "Traceback" not in server.stderr.read()
