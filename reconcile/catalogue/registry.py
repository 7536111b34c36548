"""The registry: every identifier that a catalogue has given out, and what each stands for.

It is gzipped JSON Lines. The first line is the `Header`, and each other line an `RegistryEntry` or a `Change`.
"""

import gzip
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

import msgspec

from clustering.errors import InputError
from sources.files.atomic import open_for_writing

VERSION = 1


class Anchor(NamedTuple):
    """One use of a heading in one record, by which a later build knows an entity again."""

    member: str
    record: str
    kind: str
    """agent, work, hub, instance or subject."""
    heading: str
    title: str
    """Of a stub or a Hub; for a subject, its vocabulary."""
    twin: int
    """Numbers the nodes of a record that agree in all the rest."""


class Header(msgspec.Struct, frozen=True, tag="bf-reconcile registry", tag_field="type"):
    base_uri: str
    build: int = 0
    issued: int = 0
    """The highest number in any identifier."""
    token: str = ""
    """Names the folder in the workspace that holds this build."""
    version: int = VERSION


class RegistryEntry(msgspec.Struct, frozen=True, omit_defaults=True, gc=False, tag="entity", tag_field="type"):
    id: str
    """What follows the base URI, such as `agent/12`. A lower number is older."""
    level: str
    label: str
    since: int
    ended: int = 0
    """The build that merged or withdrew it."""
    successor: str = ""
    authority: str = ""
    anchors: tuple[Anchor, ...] = ()

    @property
    def number(self) -> int:
        return int(self.id.rpartition("/")[2])


class Change(msgspec.Struct, frozen=True, omit_defaults=True, gc=False, tag="change", tag_field="type"):
    change: Literal["new", "merged", "split", "withdrawn", "restored"]
    id: str
    into: str = ""


@dataclass(frozen=True, slots=True)
class Registry:
    header: Header
    entries: Sequence[RegistryEntry] = ()
    changes: Sequence[Change] = ()
    """Those of the last build, so that its change list cannot be lost."""

    def fates(self) -> tuple[dict[str, str], frozenset[str]]:
        """Where each merged URI now leads, through any later merges; and the URIs that lead nowhere."""
        base = self.header.base_uri
        ended = {entry.id: entry.successor for entry in self.entries if entry.ended}
        redirects, withdrawn = {}, set()
        for old in ended:
            current = old
            while current in ended:
                current = ended[current]
            if current:
                redirects[base + old] = base + current
            else:
                withdrawn.add(base + old)
        return redirects, frozenset(withdrawn)


class _Versioned(msgspec.Struct):
    version: int


def read_header(path: Path) -> Header:
    with _lines(path) as lines:
        return _header(next(lines, b""), path)


def read_registry(path: Path) -> Registry:
    with _lines(path) as lines:
        header = _header(next(lines, b""), path)
        rows = list(map(msgspec.json.Decoder(RegistryEntry | Change).decode, lines))
    entries = [row for row in rows if isinstance(row, RegistryEntry)]
    return Registry(header, entries, [row for row in rows if isinstance(row, Change)])


def write_registry(registry: Registry, draft: Path) -> None:
    encoder = msgspec.json.Encoder()
    with open_for_writing(draft) as file:
        for rows in ([registry.header], registry.entries, registry.changes):
            for start in range(0, len(rows), 1000):
                file.write(encoder.encode_lines(rows[start : start + 1000]))


def _header(line: bytes, path: Path) -> Header:
    if msgspec.json.decode(line, type=_Versioned).version > VERSION:
        raise InputError(f"{path}: a newer bf-reconcile wrote this registry. Upgrade the program.")
    return msgspec.json.decode(line, type=Header)


@contextmanager
def _lines(path: Path) -> Iterator[Iterator[bytes]]:
    try:
        with gzip.open(path) as file:
            yield iter(file)
    except (gzip.BadGzipFile, EOFError, zlib.error, msgspec.DecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: the registry is damaged ({error}). Restore it from a backup.") from None
