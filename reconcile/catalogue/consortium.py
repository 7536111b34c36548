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
from reconcile.read.inputs import InputFile, find_inputs
from reconcile.resolve.naming import base_uri
from sources.config import DEFAULT_FILE, load_config
from sources.files.toml import TomlTable, read_toml

_VERSION = 1
_KEYS = (
    "version", "name", "base_uri", "sources", "authorities", "link", "strictness", "model", "stylesheet", "context",
    "members",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Member:
    id: str
    name: str
    files: tuple[str, ...] = ()
    """Patterns, in the order in which their files apply."""
    record_url: str = ""
    """The address of a record in the member's own catalogue, with `{id}` for its 001."""

    def url_of(self, record: str) -> str:
        return iri(self.record_url.replace("{id}", quote(record, safe="")))[1:-1] if self.record_url else ""


@dataclass(frozen=True, slots=True)
class Consortium:
    path: Path
    name: str
    base_uri: str
    members: tuple[Member, ...]
    settings: Settings

    def files_of(self, member: Member) -> list[InputFile]:
        """The patterns in their order, and the files of each by name, with numbers in names read as numbers."""
        folder, paths = self.path.parent, list[Path]()
        for place, pattern in enumerate(member.files):
            exact = folder / Path(pattern).expanduser()
            matches = glob.glob(str(Path(pattern).expanduser()), root_dir=folder, recursive=True)  # noqa: PTH207
            found = [exact] if exact.exists() else sorted((folder / match for match in matches), key=_by_number)
            # A pattern for updates may well match nothing yet. Anything else that is missing would withdraw records.
            if not found and not (place and re.search(r"[*?[]", pattern)):
                raise InputError(
                    f"{self.path}, members[{member.id}].files: nothing matches {pattern!r}. "
                    f"Check the name, which is read from the folder of {self.path.name}."
                )
            paths += [file for path in found for file in _files_in(path)]
        return [InputFile(file.path, _name_within(folder, file.path)) for file in find_inputs(paths, folder)]


def find_toml(path: Path) -> Path:
    """The catalogue's file, which may be named by its folder."""
    path = path / "catalogue.toml" if path.is_dir() else path
    if not path.exists():
        raise InputError(f"{path}: there is no such file. Check the name, or make one with `catalogue init`.")
    return path


def load_consortium(path: Path) -> Consortium:
    top = read_toml(path := find_toml(path))
    if top.number("version", _VERSION) > _VERSION:
        raise top.fault("version", "this file is for a newer bf-reconcile. Upgrade the program.")
    top.allow(_KEYS)
    try:
        base = base_uri(Settings(base_uri=top.text("base_uri")).base_uri)
    except UsageError:
        raise top.fault("base_uri", 'give a whole URI, without #, such as "https://id.example.org/".') from None
    return Consortium(path, top.text("name") or "Shared catalogue", base, tuple(_members(top)), _settings(top))


def _settings(top: TomlTable) -> Settings:
    folder = top.path.parent

    def existing(key: str, name: str) -> Path:
        if not (path := folder / Path(name).expanduser()).exists():
            raise top.fault(key, f"there is no {path}. Check the name, which is read from this file's folder.")
        return path

    def optional(key: str) -> Path | None:
        return existing(key, top.text(key)) if top.text(key) else None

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
    if (strictness := top.text("strictness", Strictness.NORMAL).lower()) not in tuple(Strictness):
        raise top.fault("strictness", f"choose from {', '.join(Strictness)}.")
    return Settings(
        authorities=tuple(existing("authorities", name) for name in top.texts("authorities", ())),
        sources=sources,
        link=link,
        config=config,
        strictness=Strictness(strictness),
        merge_instances=True,
        decisions=folder / DEFAULT_DECISIONS,
        model=optional("model"),
        context=optional("context"),
        stylesheet=optional("stylesheet"),
        workspace=folder / DEFAULT_WORKSPACE,
    )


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
        table = TomlTable(values, top.path, f"members[{id}].")
        if misplaced := next((key for key in values if key in _KEYS and key != "name"), None):
            raise table.fault(misplaced, "this is for the whole catalogue. Move it above the first [[members]].")
        table.allow(("id", "name", "files", "record_url"))
        files = (table.text("files"),) if isinstance(values.get("files"), str) else table.texts("files", ())
        if not (files and all(pattern and "\0" not in pattern for pattern in files)):
            raise table.fault("files", f'name the member\'s RDF or MARC, as in ["{id}/*.mrc"].')
        url = table.text("record_url")
        if url and not (re.match(r"https?://[^/\s{}]+[/?]", url) and "{id}" in url):
            raise table.fault("record_url", 'give a web address with {id} for the 001: "https://example.org/r/{id}".')
        yield Member(id, table.text("name") or id, files, url)


def _files_in(path: Path) -> list[Path]:
    return sorted((file.path for file in find_inputs([path], path)), key=_by_number) if path.is_dir() else [path]


def _by_number(path: Path) -> list[str]:
    """So that update-9 applies before update-10, and alike on every system."""
    return [re.sub(r"\d+", lambda number: number[0].zfill(20), part) for part in path.parts]


def _name_within(folder: Path, path: Path) -> str:
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
