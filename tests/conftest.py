"""Fixtures for every test: no socket beyond loopback, a scratch folder, the command line, and real data if present."""

import ipaddress
import os
import socket
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from reconcile.cli.main import main

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    resolve = socket.getaddrinfo

    def guarded(host, *args, **kwargs):
        try:
            allowed = host in (None, "localhost") or ipaddress.ip_address(host).is_loopback
        except ValueError:
            allowed = False
        if not allowed:
            pytest.fail(f"A test tried to reach {host}")
        return resolve(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def shared():
    """Real catalogues and service recordings, which belong to others and are not part of the project."""
    folder = Path(os.environ.get("BF_RECONCILE_DATA", ROOT.parent / "shared"))
    if not (folder / "samples").is_dir():
        pytest.skip("the folder of real data is absent")
    return folder


@pytest.fixture
def small_batches(monkeypatch):
    """Call it, and even the example is worked through in many pieces."""

    def shrink(size=7):
        monkeypatch.setattr("reconcile.read.stage._BYTES_FOR_EACH_CALL", 100 * size)
        monkeypatch.setattr("reconcile.extract.division.WORKS_PER_BATCH", size)
        monkeypatch.setattr("reconcile.extract.describing._VALUES_PER_PASS", 100 * size)
        monkeypatch.setattr("reconcile.extract.division.MUCH_CITED", 1 + size // 8)
        monkeypatch.setattr("reconcile.resolve.clusterer.MENTIONS_PER_BATCH", size)
        monkeypatch.setattr("reconcile.resolve.divided_counts.MENTIONS_PER_PART", size)
        monkeypatch.setattr("reconcile.rewrite.plan.ENTITIES_PER_BATCH", size)
        monkeypatch.setattr("reconcile.rdf.write.layout.ROWS_PER_CHUNK", 100 * size)
        monkeypatch.setattr("reconcile.rdf.write.layout.ROWS_PER_PART", 30 * size)

    return shrink


@dataclass
class Run:
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Runs `bf-reconcile` in this process."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run
