"""Runs every test in this folder against the stand-in services."""

from tests.loopback.fixtures import client, running_services, services

__all__ = ["client", "running_services", "services"]
