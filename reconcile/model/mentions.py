"""Defines a mention: one agent, Work, Instance or subject node of the input, with a key that outlasts its URI."""

from hashlib import sha256
from typing import NamedTuple

from clustering.frozen import Frozen
from clustering.records import Agent, Instance, Kind, Record, Work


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
        """A short hash of the key, from which URIs are minted."""
        return sha256("\x1f".join(self).encode()).hexdigest()[:20]


class Mention(Frozen, frozen=True, array_like=True):
    """One node of the input, with the record that matching compares."""

    node: str
    """The node in the quads, as N-Triples writes it."""
    keys: tuple[MentionKey, ...]
    """Sorted. A node that many records share, such as an authority's URI, has a key in each."""
    label: str
    record: Record
    files: tuple[int, ...]
    """The inputs that describe it, by position."""
    instance: str = ""
    """For a Work, the node of its record's Instance."""
    renamed_from: str = ""
    """The input's term for a node that had to be renamed apart from another."""
    used_by: str = ""
    """For a heading that is a blank node, a Work that uses it. Unlike its label, this is the same at each reading."""

    @property
    def key(self) -> MentionKey:
        return self.keys[0]

    @property
    def local_uri(self) -> str:
        """The URI in the input; for a blank node, `_:` and the digest of its key."""
        return f"_:{self.key.digest}" if self.node[0] == "_" else (self.renamed_from or self.node)[1:-1]


def heading_of(record: Record) -> str:
    """Return the record as a catalogue would list it. A Work or a Hub stands under its creator."""
    if isinstance(record, Work):
        return ". ".join(part.removesuffix(".") for part in (creator_of(record), title_of(record)) if part)
    if isinstance(record, Agent) and record.headings and record.elements:
        return ", ".join([record.headings[0].label, *(element.text for element in record.elements)])
    forms = record.titles if isinstance(record, Instance) else record.headings
    return forms[0].label if forms else ""


def title_of(work: Work) -> str:
    """Return a Work's own title, or a Hub's uniform title."""
    titles = work.uniform_titles if work.kind is Kind.HUB else work.titles or work.uniform_titles
    return titles[0].label if titles else ""


def creator_of(work: Work) -> str:
    """Return the primary contributor's name. A name/title heading does not say that its creator is primary."""
    named = [contributor for contributor in work.contributors if contributor.primary or work.kind is Kind.HUB]
    return min((contributor.name for contributor in named), default="")
