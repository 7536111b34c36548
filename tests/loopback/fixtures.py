"""Fixtures that point every service at its stand-in."""

from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

import pytest

from sources.config import load_config
from sources.services import open_service
from sources.session import Network
from tests.loopback.server import serving


@pytest.fixture(scope="session")
def running_services():
    with serving() as services:
        yield services


@pytest.fixture(autouse=True)
def services(running_services, monkeypatch):
    """The stand-ins, reset for this test."""
    running_services.reset()
    for name, url in running_services.environment.items():
        monkeypatch.setenv(name, url)
    monkeypatch.delenv("BF_RECONCILE_CONTACT", raising=False)
    monkeypatch.setattr("sources.session.service_session.FIRST_PAUSE", 0)
    return running_services


@pytest.fixture
def client():
    """Opens one service's client, with these settings in place of the default ones."""
    with ExitStack() as stack:

        def open_client(name, interval=None, **settings):
            config = replace(load_config(), **settings)
            network = stack.enter_context(closing(Network(config, Path("lookups.sqlite"))))
            stack.enter_context(network.allowing_requests())
            service = replace(config.select([name])[0], interval=interval)
            return stack.enter_context(closing(open_service(service, network)))

        yield open_client
