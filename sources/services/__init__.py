"""Clients for the authority web services, one module each."""

from importlib import import_module

from sources.config import ServiceSettings
from sources.registry import KNOWN_SERVICES
from sources.services.service import Service
from sources.session import Network, Session


def open_service(settings: ServiceSettings, network: Network) -> Service:
    """Return the client of a service in the registry, or else that for a Reconciliation Service API endpoint."""
    if settings.name in KNOWN_SERVICES:
        module, class_name = settings.name, KNOWN_SERVICES[settings.name].client
    else:
        module, class_name = "endpoint", "Endpoint"
    client: type[Service] = getattr(import_module(f"{__name__}.{module}"), class_name)
    return client(Session(settings, network))
