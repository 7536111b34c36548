"""Reads `catalogue.toml`: who the members are, where their files lie, and how to match them."""

import glob
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from clustering.errors import InputError, UsageError
from clustering.findings import Strictness
from reconcile.model.settings import DEFAULT_DECISIONS, DEFAULT_LINKABLE, DEFAULT_WORKSPACE, Settings, parse_linkable
from reconcile.rdf.terms import iri
from reconcile.read.inputs import InputFile, files_in, find_inputs
from reconcile.resolve.naming import base_uri
from sources.config import DEFAULT_FILE, load_config
from sources.files.toml import TomlTable, read_toml

_VERSION = 2
"""Version 2 adds a member's `controlled`. A file of version 1 means what it always did."""
_KEYS = (
    "version", "name", "base_uri", "sources", "authorities", "link", "strictness", "model", "stylesheet", "context",
    "members",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Member:
    """One library of the catalogue."""

    id: str
    name: str
    files: tuple[str, ...] = ()
    """Patterns, in the order in which their files apply."""
    record_url: str = ""
    """The address of a record in the member's own catalogue, with `{id}` for its 001."""
    controlled: bool = False
    """Its catalogue is under authority control."""

    def url_of(self, record: str) -> str:
        """Return the address of a record in the member's own catalogue, or nothing if the member gave no pattern."""
        return iri(self.record_url.replace("{id}", quote(record, safe="")))[1:-1] if self.record_url else ""


@dataclass(frozen=True, slots=True)
class Consortium:
    """The content of `catalogue.toml`."""

    path: Path
    name: str
    base_uri: str
    members: tuple[Member, ...]
    settings: Settings

    def files_of(self, member: Member) -> list[InputFile]:
        """Return a member's files in the order in which they apply: by pattern, and then by name."""
        folder, paths = self.path.parent, list[Path]()
        remarks: dict[Path, tuple[str, ...]] = {}
        for position, pattern in enumerate(member.files):
            matches = _matching_paths(folder, pattern)
            # A pattern for updates may well match nothing yet. Anything else that is missing would withdraw records.
            may_be_empty = position > 0 and re.search(r"[*?[]", pattern)
            if not matches and not may_be_empty:
                raise InputError(
                    f"{self.path}, members[{member.id}].files: nothing matches {pattern!r}. "
                    f"Check the name, which is read from the folder of {self.path.name}."
                )
            for path in matches:
                found, passed_over = files_in(path) if path.is_dir() else ([path], ())
                paths += sorted(found, key=_by_number)
                remarks[found[0]] = passed_over
        files = find_inputs(paths, folder)
        return [InputFile(file.path, _name_within(folder, file.path), remarks.get(file.path, ())) for file in files]


def find_toml(path: Path) -> Path:
    """Return the path of a catalogue's file, given either that or its folder."""
    path = path / "catalogue.toml" if path.is_dir() else path
    if not path.exists():
        raise InputError(f"{path}: there is no such file. Check the name, or make one with `catalogue init`.")
    return path


def load_consortium(path: Path) -> Consortium:
    """Read and check a catalogue's file. An error names the key that is at fault."""
    path = find_toml(path)
    top = read_toml(path)
    if top.number("version", _VERSION) > _VERSION:
        raise top.fault("version", "this file is for a newer bf-reconcile. Upgrade the program.")
    top.allow(_KEYS)
    try:
        base = base_uri(Settings(base_uri=top.text("base_uri")).base_uri)
    except UsageError:
        raise top.fault("base_uri", 'give a whole URI, without #, such as "https://id.example.org/".') from None
    members = tuple(_members(top))
    return Consortium(path, top.text("name") or "Shared catalogue", base, members, _settings(top, members))


def _settings(top: TomlTable, members: tuple[Member, ...]) -> Settings:
    folder = top.path.parent
    config = folder / DEFAULT_FILE if (folder / DEFAULT_FILE).exists() else None
    sources = top.texts("sources", ()) if "sources" in top.values else None
    try:
        load_config(config).select(sources)
    except UsageError as error:
        raise top.fault("sources", str(error)) from None
    try:
        link = parse_linkable(top.texts("link", DEFAULT_LINKABLE))
    except UsageError as error:
        raise top.fault("link", str(error).removeprefix("--link ")) from None
    strictness = top.text("strictness", Strictness.NORMAL).lower()
    if strictness not in tuple(Strictness):
        raise top.fault("strictness", f"choose from {', '.join(Strictness)}.")
    return Settings(
        authorities=tuple(_existing_path(top, "authorities", name) for name in top.texts("authorities", ())),
        sources=sources,
        link=link,
        config=config,
        strictness=Strictness(strictness),
        merge_instances=True,
        decisions=folder / DEFAULT_DECISIONS,
        model=_optional_path(top, "model"),
        context=_optional_path(top, "context"),
        stylesheet=_optional_path(top, "stylesheet"),
        workspace=folder / DEFAULT_WORKSPACE,
        controlled_members=tuple(member.id for member in members if member.controlled),
    )


def _existing_path(top: TomlTable, key: str, name: str) -> Path:
    path = top.path.parent / Path(name).expanduser()
    if not path.exists():
        raise top.fault(key, f"there is no {path}. Check the name, which is read from this file's folder.")
    return path


def _optional_path(top: TomlTable, key: str) -> Path | None:
    return _existing_path(top, key, top.text(key)) if top.text(key) else None


def _members(top: TomlTable) -> Iterator[Member]:
    listed = top.values.get("members")
    if not (listed and isinstance(listed, list) and all(isinstance(values, dict) for values in listed)):
        raise top.fault("members", "list each library under a line [[members]], with its id, name and files.")
    seen = set()
    for number, values in enumerate(listed, 1):
        table = TomlTable(values, top.path, f"members[{number}].")
        id = table.text("id")
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", id):
            raise table.fault("id", 'give a short code of letters, digits, - and _, such as "north".')
        if id.lower() in seen:
            raise table.fault("id", f"another member is {id!r} too. Give each its own id.")
        seen.add(id.lower())
        yield _member(id, TomlTable(values, top.path, f"members[{id}]."))


def _member(id: str, table: TomlTable) -> Member:
    if misplaced := next((key for key in table.values if key in _KEYS and key != "name"), None):
        raise table.fault(misplaced, "this is for the whole catalogue. Move it above the first [[members]].")
    table.allow(("id", "name", "files", "record_url", "controlled"))
    files = (table.text("files"),) if isinstance(table.values.get("files"), str) else table.texts("files", ())
    if not (files and all(pattern and "\0" not in pattern for pattern in files)):
        raise table.fault("files", f'name the member\'s RDF or MARC, as in ["{id}/*.mrc"].')
    url = _record_url(table)
    controlled = table.values.get("controlled", False)
    if not isinstance(controlled, bool):
        raise table.fault("controlled", "write true or false, without quotation marks.")
    return Member(id, table.text("name") or id, files, url, controlled)


def _record_url(table: TomlTable) -> str:
    url = table.text("record_url")
    if url and not (re.match(r"https?://[^/\s{}]+[/?]", url) and "{id}" in url):
        raise table.fault("record_url", 'give a web address with {id} for the 001: "https://example.org/r/{id}".')
    return url


def _matching_paths(folder: Path, pattern: str) -> list[Path]:
    """Return the file or folder with this very name, or else all that match it as a glob."""
    expanded = Path(pattern).expanduser()
    if (folder / expanded).exists():
        return [folder / expanded]
    # `Path.glob` takes no absolute pattern.
    matches = glob.glob(str(expanded), root_dir=folder, recursive=True)  # noqa: PTH207
    return sorted((folder / match for match in matches), key=_by_number)


def _by_number(path: Path) -> list[str]:
    """Return a sort key that reads numbers as numbers, so that update-9 applies before update-10 on every system."""
    return [re.sub(r"\d+", lambda number: number[0].zfill(20), part) for part in path.parts]


def _name_within(folder: Path, path: Path) -> str:
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
