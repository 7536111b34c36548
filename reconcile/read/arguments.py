"""Turns the arguments of the Python interface into settings and input files."""

import io
import os
from collections.abc import Iterable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from rdflib import Graph

from clustering.errors import InputError, UsageError
from clustering.findings import Strictness
from reconcile.model.settings import Settings, parse_duration, parse_linkable, parse_size
from reconcile.rdf.rdflib_bridge import save_graph

File = str | os.PathLike[str]


def settings_from(arguments: Mapping[str, Any]) -> Settings:
    """Return the settings that a function's arguments give. An argument that is named as a setting gives it."""
    named = {field.name: arguments[field.name] for field in fields(Settings) if field.name in arguments}
    sources, link, max_time, memory = (named[name] for name in ("sources", "link", "max_time", "memory_limit"))
    if named["strictness"] not in list(Strictness):
        raise UsageError(f"strictness {named['strictness']!r}: choose from {', '.join(Strictness)}.")
    parsed: dict[str, Any] = {
        "authorities": tuple(map(required_path, listed(named["authorities"]))),
        "sources": None if sources is None else (sources,) if isinstance(sources, str) else tuple(sources),
        "link": parse_linkable([link] if isinstance(link, str) else link),
        "max_time": parse_duration(max_time) if isinstance(max_time, str) else max_time,
        "strictness": Strictness(named["strictness"]),
        "memory_limit": parse_size(str(memory)) if memory else None,
        **{name: required_path(named[name]) for name in ("decisions", "workspace")},
        **{name: optional_path(named[name]) for name in ("config", "model", "context", "stylesheet")},
    }
    return Settings(**(named | parsed))


def listed(given: object) -> list[object]:
    """Return an argument that may be one thing or several as a list."""
    if isinstance(given, Graph | str | bytes | io.IOBase) or not isinstance(given, Iterable):
        return [] if given is None else [given]
    return list(given)


def required_path(name: object) -> Path:
    """Return the path that an argument names."""
    if not isinstance(name, str | os.PathLike):
        raise UsageError(f"The name of a file is needed, and this is a {type(name).__name__}. Give a path.")
    if "\n" in str(name) and not os.path.lexists(name):
        raise UsageError("The name of a file is needed, and this is its text. Save it, and give the path.")
    return Path(os.path.expanduser(name))  # noqa: PTH111  # Path's own raises for a name such as ~draft.ttl


def optional_path(file: File | None) -> Path | None:
    return None if file is None else required_path(file)


def input_path(given: object, path: Path) -> Path:
    """Return the path of an input, writing it to `path` first if it is a graph in memory."""
    if not isinstance(given, Graph):
        return required_path(given)
    save_graph(given, path)
    if not path.stat().st_size:
        raise InputError("The graph is empty. Parse the catalogue into it first, or give the file's path.")
    return path
