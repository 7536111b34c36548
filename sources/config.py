"""Reads `bf-reconcile.toml` and the environment: which services to ask, where, and how fast."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import urlsplit

from clustering.errors import InputError, UsageError
from clustering.records import Kind
from sources.files.toml import TomlTable, did_you_mean, read_toml
from sources.identifiers import SCHEMES
from sources.registry import KNOWN_SERVICES

DEFAULT_FILE = Path("bf-reconcile.toml")
_VERSION = 1
_ENDPOINT_INTERVAL = 1.0
_WIKIDATA_INTERVAL_WITHOUT_CONTACT = 6.0
_LOOPBACK = re.compile(r"localhost|127(?:\.\d+){3}|::1")


@dataclass(frozen=True, slots=True)
class ServiceSettings:
    """One of the known services, or a Reconciliation Service API endpoint."""

    name: str
    url: str
    interval: float | None = None
    types: Mapping[Kind, str] = field(default_factory=dict)
    """An endpoint's own type for each kind of heading."""

    @property
    def title(self) -> str:
        return KNOWN_SERVICES[self.name].title if self.name in KNOWN_SERVICES else self.name

    @property
    def daily_quota(self) -> int | None:
        return KNOWN_SERVICES[self.name].daily_quota if self.name in KNOWN_SERVICES else None

    @property
    def is_local(self) -> bool:
        return bool(_LOOPBACK.fullmatch(urlsplit(self.url).hostname or ""))


def _known_services() -> dict[str, ServiceSettings]:
    return {name: ServiceSettings(name, known.url) for name, known in KNOWN_SERVICES.items()}


@dataclass(frozen=True, slots=True)
class Config:
    """The settings in `bf-reconcile.toml`."""

    contact: str = ""
    sources: tuple[str, ...] = tuple(KNOWN_SERVICES)
    """The services to ask when none is named."""
    prefer: tuple[str, ...] = ()
    """Authority files, by scheme or namespace, that go before the default order."""
    timeout: float = 20.0
    cache_days: float = 90.0
    services: Mapping[str, ServiceSettings] = field(default_factory=_known_services)
    brief: bool = False
    """Someone is waiting for a handful of requests, too few to reach a limit by the minute. None is repeated."""

    def select(self, names: Sequence[str] | None) -> list[ServiceSettings]:
        """Return the services of these names or URLs, each once."""
        chosen = {}
        for name in self.sources if names is None else names:
            if name.lower() in self.services:
                service = self.services[name.lower()]
            elif _is_url(name):
                unnamed = ServiceSettings(re.sub(r"^\w+://(?:[^/@]*@)?|[?#].*", "", name).rstrip("/"), name)
                service = next((known for known in self.services.values() if known.url == name), unnamed)
            else:
                raise UsageError(
                    f"{name!r} is not a source{did_you_mean(name, self.services)}. "
                    f"Give {', '.join(self.services)}, or the URL of a reconciliation service."
                )
            chosen[service.name] = service
        return list(chosen.values())

    def interval(self, service: ServiceSettings) -> float:
        """Return the seconds between requests. A service on this very machine needs no pause."""
        if service.interval is not None:
            return service.interval
        if service.is_local:
            return 0.0
        if service.name == "wikidata" and not (self.contact or self.brief):
            return _WIKIDATA_INTERVAL_WITHOUT_CONTACT
        return KNOWN_SERVICES[service.name].interval if service.name in KNOWN_SERVICES else _ENDPOINT_INTERVAL


def load_config(path: Path | None = None) -> Config:
    """Read the file (by default `bf-reconcile.toml`, if it is there). The environment overrides it."""
    if path is None and DEFAULT_FILE.exists():
        path = DEFAULT_FILE
    config = _from_file(path) if path else Config()
    services = dict(config.services)
    for name in KNOWN_SERVICES:
        variable = f"BF_RECONCILE_{name.upper()}_URL"
        if url := os.environ.get(variable, "").strip():
            if not _is_url(url):
                raise InputError(f"{variable}: {url!r} is not a web address. Give one like {KNOWN_SERVICES[name].url}.")
            services[name] = replace(services[name], url=url)
    return replace(config, services=services, contact=os.environ.get("BF_RECONCILE_CONTACT") or config.contact)


def _from_file(path: Path) -> Config:
    top = read_toml(path)
    if top.number("version", _VERSION) > _VERSION:
        raise top.fault("version", "this file is for a newer bf-reconcile. Upgrade the program.")
    top.allow(("version", "contact", "sources", "prefer", "timeout", "cache_days", "services"))
    default = Config()
    tables = top.table("services")
    described = {name.lower(): _service(name.lower(), tables.table(name)) for name in tables.values}
    services = {**default.services, **described}
    prefer = top.texts("prefer", ())
    for name in prefer:
        if name not in SCHEMES and not _is_url(name):
            remedy = f"Give {', '.join(SCHEMES)}, or the beginning of the file's URIs."
            raise top.fault("prefer", f"{name!r} is not an authority file{did_you_mean(name, SCHEMES)}. {remedy}")
    config = Config(
        contact=top.text("contact"),
        sources=top.texts("sources", tuple(services)),
        prefer=prefer,
        timeout=top.number("timeout", default.timeout, least=0.01),
        cache_days=top.number("cache_days", default.cache_days),
        services=services,
    )
    try:
        config.select(None)
    except UsageError as error:
        raise top.fault("sources", str(error)) from None
    return config


def _service(name: str, table: TomlTable) -> ServiceSettings:
    table.allow(("url", "interval") if name in KNOWN_SERVICES else ("url", "interval", "types"))
    url = table.text("url", KNOWN_SERVICES[name].url if name in KNOWN_SERVICES else "")
    if not _is_url(url):
        hint = "" if url else did_you_mean(name, KNOWN_SERVICES)
        raise table.fault("url", f"the service needs a web address{hint}. Give one that begins with https://.")
    types = table.table("types")
    types.allow([kind.value for kind in Kind if kind is not Kind.INSTANCE])
    interval = table.number("interval", 0) if "interval" in table.values else None
    return ServiceSettings(name, url, interval, {Kind(kind): types.text(kind) for kind in types.values})


def _is_url(text: str) -> bool:
    try:
        parts = urlsplit(text)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0 and " " not in text
    except ValueError:
        return False
