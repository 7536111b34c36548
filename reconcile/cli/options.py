"""The flags that several commands share, so that they are spelled, explained and read alike."""

from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

import typer

from clustering.findings import Strictness
from reconcile.model.settings import DEFAULT_LINKABLE, Settings, parse_duration, parse_linkable, parse_size
from sources.files.decoding import require_encoding


def _option(*names: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, metavar=metavar)


Authorities = Annotated[
    list[Path] | None,
    _option("--authorities", metavar="FILE", help="An index or a file of authorities, asked first. Repeatable."),
]
Sources = Annotated[
    list[str] | None,
    _option(
        "--source",
        metavar="NAME|URL",
        help="loc, wikidata, viaf, isni, or a Reconciliation API endpoint. Repeatable. By default, the four.",
    ),
]
Offline = Annotated[bool, _option("--offline", help="Open no connection. Cached replies are still used.")]
Link = Annotated[
    list[str] | None,
    _option(
        "--link",
        metavar="WHAT",
        help="What to ask the services about: agents, uniform-titles, works, subjects, all or none. "
        "By default, agents,uniform-titles.",
    ),
]
MaxTime = Annotated[
    str | None,
    _option("--max-time", metavar="TIME", help="Stop asking the services after this long (90s, 30m, 2h)."),
]
Config = Annotated[
    Path | None, _option("--config", metavar="TOML", help="Settings for the sources. By default, ./bf-reconcile.toml.")
]
StrictnessOption = Annotated[Strictness, _option("--strictness", help="How much evidence a merge or a link needs.")]
Controlled = Annotated[
    bool, _option("--controlled", help="The catalogue is under authority control: one whole heading is one agent.")
]
DecisionsFile = Annotated[Path, _option("--decisions", metavar="CSV", help="What people have decided.")]
ModelFile = Annotated[
    Path | None, _option("--model", metavar="JSON", help="A model from `train`, to settle doubtful cases.")
]
Context = Annotated[
    Path | None, _option("--context", metavar="FILE", help="A local copy of the input's remote JSON-LD context.")
]
EncodingName = Annotated[
    str | None,
    typer.Option(
        "--encoding",
        metavar="NAME",
        callback=require_encoding,
        help="The encoding of files that are not in Unicode, such as cp1250.",
    ),
]
Stylesheet = Annotated[
    Path | None, _option("--stylesheet", metavar="DIR", help="A copy of LC's marc2bibframe2, for MARC 21 input.")
]
WorkspaceFolder = Annotated[
    Path, _option("--workspace", metavar="DIR", help="Where a run keeps what it can rebuild, and its results.")
]
Jobs = Annotated[int | None, _option("--jobs", "-j", metavar="N", help="Worker processes. By default, one a core.")]
MemoryLimit = Annotated[
    str | None,
    _option(
        "--memory-limit",
        metavar="SIZE",
        help="Keep near this much memory (2GB; at least 1GB), by spilling to the workspace and using fewer workers.",
    ),
]
Scheduler = Annotated[
    str | None, _option("--scheduler", metavar="ADDRESS", help="A Dask scheduler whose workers share the workspace.")
]
AsJson = Annotated[bool, _option("--json", help="Print the summary as JSON.")]
Quiet = Annotated[bool, _option("--quiet", "-q", help="Show no progress.")]


def settings_from(flags: Mapping[str, Any]) -> Settings:
    """Return the settings that a command's arguments give. An argument that is named as a setting gives it."""
    named = {field.name: flags[field.name] for field in fields(Settings) if field.name in flags}
    parsed: dict[str, Any] = {
        "authorities": tuple(flags["authorities"] or ()),
        "sources": tuple(flags["source"]) if flags["source"] else None,
        "link": parse_linkable(flags["link"]) if flags["link"] else DEFAULT_LINKABLE,
        "max_time": parse_duration(flags["max_time"]) if flags["max_time"] else None,
        "merge_works": not flags["no_merge_works"],
        "memory_limit": parse_size(flags["memory_limit"]) if flags["memory_limit"] else None,
    }
    return Settings(**(named | parsed))
