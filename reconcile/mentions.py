"""A mention is one node of the input, with a key that outlasts the node's URI."""

from dataclasses import dataclass
from hashlib import sha256
from typing import NamedTuple

from clustering.records import Kind, Record


class MentionKey(NamedTuple):
    """Names a mention by what the cataloguer wrote, never by a URI, a path or a position."""

    member: str
    """The member library; empty outside a catalogue."""
    record: str
    """The record's 001, else a digest of the record."""
    kind: Kind
    heading: str
    """Folded. For a record's own Work or Instance, its title; for a stub or a Hub, its creator."""
    title: str = ""
    """Folded; only for a stub or a Hub."""

    @property
    def digest(self) -> str:
        return sha256("\x1f".join(self).encode()).hexdigest()[:20]


@dataclass(frozen=True, slots=True)
class Mention:
    node: str
    """The node in the quads, as N-Triples writes it."""
    keys: tuple[MentionKey, ...]
    """Sorted. A node that many records share, such as an authority's URI, has a key in each."""
    label: str
    record: Record
    files: tuple[int, ...]
    """The inputs that describe it, by position."""

    @property
    def key(self) -> MentionKey:
        return self.keys[0]
