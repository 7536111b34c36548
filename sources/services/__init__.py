"""The authority services, one module each."""

from importlib import import_module

from sources.config import ServiceSettings
from sources.registry import KNOWN
from sources.services.service import Service
from sources.session import Network, Session


def open_service(settings: ServiceSettings, network: Network) -> Service:
    module, client = (
        (settings.name, KNOWN[settings.name].client) if settings.name in KNOWN else ("endpoint", "Endpoint")
    )
    service: Service = getattr(import_module(f"{__name__}.{module}"), client)(Session(settings, network))
    return service
