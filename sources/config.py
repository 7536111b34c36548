"""Reads `bf-reconcile.toml` and the environment: which services to ask, where, and how fast."""

import os
import re
import tomllib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from clustering.errors import InputError, UsageError
from clustering.records import Kind
from sources.files.opening import read_head
from sources.identifiers import SCHEMES
from sources.registry import KNOWN

DEFAULT_FILE = Path("bf-reconcile.toml")
_VERSION = 1
_LARGEST_FILE = 1 << 20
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
        return KNOWN[self.name].title if self.name in KNOWN else self.name

    @property
    def daily_quota(self) -> int | None:
        return KNOWN[self.name].daily_quota if self.name in KNOWN else None

    @property
    def is_local(self) -> bool:
        return bool(_LOOPBACK.fullmatch(urlsplit(self.url).hostname or ""))


def _known_services() -> dict[str, ServiceSettings]:
    return {name: ServiceSettings(name, known.url) for name, known in KNOWN.items()}


@dataclass(frozen=True, slots=True)
class Config:
    contact: str = ""
    sources: tuple[str, ...] = tuple(KNOWN)
    """The services to ask when none is named."""
    prefer: tuple[str, ...] = ()
    """Authority files, by scheme or namespace, that go before the default order."""
    timeout: float = 20.0
    cache_days: float = 90.0
    services: Mapping[str, ServiceSettings] = field(default_factory=_known_services)
    brief: bool = False
    """Someone is waiting for a handful of requests, too few to reach a limit by the minute. None is repeated."""

    def select(self, names: Sequence[str] | None) -> list[ServiceSettings]:
        """The services of these names or URLs, each once."""
        chosen = {}
        for name in self.sources if names is None else names:
            if name.lower() in self.services:
                service = self.services[name.lower()]
            elif _is_url(name):
                unnamed = ServiceSettings(re.sub(r"^\w+://(?:[^/@]*@)?|[?#].*", "", name).rstrip("/"), name)
                service = next((known for known in self.services.values() if known.url == name), unnamed)
            else:
                raise UsageError(
                    f"{name!r} is not a source{_hint(name, self.services)}. "
                    f"Give {', '.join(self.services)}, or the URL of a reconciliation service."
                )
            chosen[service.name] = service
        return list(chosen.values())

    def interval(self, service: ServiceSettings) -> float:
        """Seconds between requests. A service on this very machine needs no pause."""
        if service.interval is not None:
            return service.interval
        if service.is_local:
            return 0.0
        if service.name == "wikidata" and not (self.contact or self.brief):
            return _WIKIDATA_INTERVAL_WITHOUT_CONTACT
        return KNOWN[service.name].interval if service.name in KNOWN else _ENDPOINT_INTERVAL


def load_config(path: Path | None = None) -> Config:
    """Read the file (by default `bf-reconcile.toml`, if it is there). The environment overrides it."""
    if path is None and DEFAULT_FILE.exists():
        path = DEFAULT_FILE
    config = _from_file(path) if path else Config()
    services = dict(config.services)
    for name in KNOWN:
        variable = f"BF_RECONCILE_{name.upper()}_URL"
        if url := os.environ.get(variable, "").strip():
            if not _is_url(url):
                raise InputError(f"{variable}: {url!r} is not a web address. Give one like {KNOWN[name].url}.")
            services[name] = replace(services[name], url=url)
    return replace(config, services=services, contact=os.environ.get("BF_RECONCILE_CONTACT") or config.contact)


@dataclass(frozen=True, slots=True)
class _Table:
    """A TOML table whose complaints name the file and the key."""

    values: Mapping[str, Any]
    path: Path
    prefix: str = ""

    def fault(self, key: str, problem: str) -> InputError:
        return InputError(f"{self.path}, {self.prefix}{key}: {problem}")

    def allow(self, keys: Collection[str]) -> None:
        for key in self.values:
            if key not in keys:
                raise self.fault(key, f"there is no such setting{_hint(key, keys)}. Use {', '.join(keys)}.")

    def text(self, key: str, default: str = "") -> str:
        if not isinstance(value := self.values.get(key, default), str):
            raise self.fault(key, "this must be text. Put it in quotation marks.")
        return value.strip()

    def texts(self, key: str, default: tuple[str, ...]) -> tuple[str, ...]:
        value = self.values.get(key, default)
        if not isinstance(value, list | tuple) or not all(isinstance(item, str) for item in value):
            raise self.fault(key, 'this must be a list of names. Write it as ["first", "second"].')
        return tuple(item.strip() for item in value)

    def number(self, key: str, default: float, least: float = 0) -> float:
        value = self.values.get(key, default)
        if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= 86_400:
            raise self.fault(key, f"this must be a number from {least:g} to 86400, without quotation marks.")
        return float(value)

    def table(self, key: str) -> "_Table":
        if not isinstance(value := self.values.get(key, {}), dict):
            raise self.fault(key, f"this must be a table. Begin it with a line [{self.prefix}{key}].")
        return _Table(value, self.path, f"{self.prefix}{key}.")


def _from_file(path: Path) -> Config:
    top = _Table(_parse(path), path)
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
            raise top.fault("prefer", f"{name!r} is not an authority file{_hint(name, SCHEMES)}. {remedy}")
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


def _parse(path: Path) -> dict[str, Any]:
    content = read_head(path, size=_LARGEST_FILE + 1)
    if len(content) > _LARGEST_FILE:
        raise InputError(f"{path}: this is over 1 MB, too large for a settings file. Check the name.")
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    try:
        return tomllib.loads(re.sub(r"\r\n?", "\n", text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML: {error}. Correct that line.") from None


def _service(name: str, table: _Table) -> ServiceSettings:
    table.allow(("url", "interval") if name in KNOWN else ("url", "interval", "types"))
    url = table.text("url", KNOWN[name].url if name in KNOWN else "")
    if not _is_url(url):
        hint = "" if url else _hint(name, KNOWN)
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


def _hint(word: str, words: Collection[str]) -> str:
    return "".join(f" (did you mean {near!r}?)" for near in get_close_matches(word.lower(), list(words), 1))
