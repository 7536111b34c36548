"""Reads and writes the registry: every identifier that a catalogue has issued, and what each stands for.

It is gzipped JSON Lines. The first line is the `RegistryHeader`, and each other a `RegistryEntry` or an `IdChange`.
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

VERSION = 2
"""Version 1, which is still read, has no `origin`, and lists no change of a label or a link."""


class HeadingUse(NamedTuple):
    """One use of a heading in one record, by which a later build knows an entity again."""

    member: str
    record: str
    kind: str
    """agent, work, hub, instance or subject."""
    heading: str
    title: str
    """Of a stub or a Hub; for a subject, its vocabulary."""
    repeat: int
    """Numbers the nodes of a record that agree in all the rest."""


class RegistryHeader(msgspec.Struct, frozen=True, tag="bf-reconcile registry", tag_field="type"):
    """What the registry says of the catalogue as a whole, and of its last build."""

    base_uri: str
    build: int = 0
    issued: int = 0
    """The highest number in any identifier."""
    token: str = ""
    """Names the folder in the workspace that holds this build."""
    version: int = VERSION


class RegistryEntry(msgspec.Struct, frozen=True, omit_defaults=True, gc=False, tag="entity", tag_field="type"):
    """One identifier, current or retired."""

    id: str
    """What follows the base URI, such as `agent/12`. A lower number is older."""
    level: str
    label: str
    since: int
    """The build that issued it."""
    ended: int = 0
    """The build that merged or withdrew it."""
    successor: str = ""
    """The identifier that it was merged into."""
    authority: str = ""
    uses: tuple[HeadingUse, ...] = msgspec.field(default=(), name="anchors")
    origin: tuple[HeadingUse, ...] = ()
    """Its uses before it first took part in a merge. If that is undone, the identifier goes back to these."""

    @property
    def number(self) -> int:
        """The identifier's number. All levels draw on one sequence."""
        return int(self.id.rpartition("/")[2])


class IdChange(msgspec.Struct, frozen=True, omit_defaults=True, gc=False, tag="change", tag_field="type"):
    """What a build did to one identifier. `into` is the survivor of a merge, or a part that was split off."""

    change: Literal["new", "merged", "split", "withdrawn", "restored", "relabelled", "linked", "unlinked", "relinked"]
    id: str
    into: str = ""
    was: str = ""
    """The label or the authority that the entity had before."""


@dataclass(frozen=True, slots=True)
class Registry:
    """The content of the registry's file."""

    header: RegistryHeader
    entries: Sequence[RegistryEntry] = ()
    changes: Sequence[IdChange] = ()
    """Those of the last build, so that its change list cannot be lost."""

    def retired_uris(self) -> tuple[dict[str, str], frozenset[str]]:
        """Return where each merged URI now leads, through any later merges; and the URIs that lead nowhere."""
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


def read_header(path: Path) -> RegistryHeader:
    """Read only the first line of a registry."""
    with _open_lines(path) as lines:
        return _decode_header(next(lines, b""), path)


def read_registry(path: Path) -> Registry:
    """Read a whole registry."""
    with _open_lines(path) as lines:
        header = _decode_header(next(lines, b""), path)
        rows = list(map(msgspec.json.Decoder(RegistryEntry | IdChange).decode, lines))
    entries = [row for row in rows if isinstance(row, RegistryEntry)]
    return Registry(header, entries, [row for row in rows if isinstance(row, IdChange)])


def write_registry(registry: Registry, path: Path) -> None:
    """Write a registry. The caller renames it into place."""
    encoder = msgspec.json.Encoder()
    with open_for_writing(path) as file:
        for rows in ([registry.header], registry.entries, registry.changes):
            for start in range(0, len(rows), 1000):
                file.write(encoder.encode_lines(rows[start : start + 1000]))


def _decode_header(line: bytes, path: Path) -> RegistryHeader:
    if msgspec.json.decode(line, type=_Versioned).version > VERSION:
        raise InputError(f"{path}: a newer bf-reconcile wrote this registry. Upgrade the program.")
    return msgspec.json.decode(line, type=RegistryHeader)


@contextmanager
def _open_lines(path: Path) -> Iterator[Iterator[bytes]]:
    """Open a registry's lines, and report any failure to decode them as damage."""
    try:
        with gzip.open(path) as file:
            yield iter(file)
    except (gzip.BadGzipFile, EOFError, zlib.error, msgspec.DecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{path}: the registry is damaged ({error}). Restore it from a backup.") from None
