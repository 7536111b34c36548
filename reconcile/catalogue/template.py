"""Writes a first `catalogue.toml`, with a member for each folder of records that lies beside it."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from clustering.errors import InputError, OutputError
from reconcile.model.settings import Settings
from reconcile.read.inputs import find_inputs
from sources.files.atomic import replacing

_OPENING = """\
# Paths are read from this file's folder. Build with: bf-reconcile catalogue build
version = 2
name = {name}

# Every identifier begins with this, as in https://id.example.org/agent/12. It cannot change once they are published.
base_uri = {base_uri}

# The services to ask; by default, these four in this order. [] asks none.
# sources = ["loc", "wikidata", "viaf", "isni"]

# Indexes or files of authorities, which are asked first.
# authorities = ["names.idx"]

# Each library has an id that never changes, and files of RDF or MARC that apply in order:
#   files = ["north/full.mrc", "north/updates/*.mrc"]
# A folder's files apply in the order of their names, so the full load's name must come first.
# It may have a link to its own catalogue, with {{id}} for the 001:
#   record_url = "https://north.example.org/record/{{id}}"
# If its headings are under authority control, so that one whole heading is one agent, add:
#   controlled = true
"""
_MEMBER = """
[[members]]
id = {id}
name = {name}
files = [{files}]
"""


def init_catalogue(folder: Path, name: str, base_uri: str | None) -> tuple[Path, list[str]]:
    """Write a first `catalogue.toml`. Return its path, and the ids of the members that were found."""
    path = folder if folder.suffix.lower() == ".toml" else folder / "catalogue.toml"
    if path.exists():
        raise OutputError(f"{path}: this catalogue exists already. Edit the file, or name another folder.")
    text = _OPENING.format(name=_quoted(name), base_uri=_quoted(Settings(base_uri=base_uri).base_uri or ""))
    members = {
        _id_from(records.name, number): records.name
        for number, records in enumerate(_folders_of_records(path.parent), 1)
    }
    for id, records in (members or {"north": "north"}).items():
        text += _MEMBER.format(id=_quoted(id), name=_quoted(records), files=_quoted(f"{records}/"))
    with replacing(path) as unfinished:
        unfinished.write_text(text, encoding="utf-8")
    return path, list(members)


def _folders_of_records(parent: Path) -> Iterator[Path]:
    for folder in sorted(parent.glob("[!.]*/")):
        with suppress(InputError):
            if folder.name not in ("registry", "export") and find_inputs([folder], folder):
                yield folder


def _id_from(name: str, number: int) -> str:
    """Return a member's id for a folder. A name that had to be altered gets the number, to stay unique."""
    id = "-".join(re.findall(r"[a-z0-9_]+", name.lower())).strip("_")[:50]
    return id if id == name else f"{id or 'library'}-{number}"


def _quoted(text: str) -> str:
    """Return text as a TOML string, which has the same escapes as JSON."""
    return json.dumps(text, ensure_ascii=False)
