"""A ticket says what one row of a sheet asks, so that the row can be imported without the run that made it."""

import base64
import binascii
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby, islice, zip_longest

import msgspec

from clustering.learning.evidence import Evidence
from clustering.records import Identifier
from reconcile.decisions.decision import Side, short_id, side_of
from reconcile.model.mentions import MentionKey
from reconcile.model.resolution import Candidate, Question, Resolution
from reconcile.review.questions import question_id

VERSION = 1
_LONGEST_CELL = 30_000
_LONGEST_TICKET = 8 << 20
KEYS_FOR_A_LINK = 100
"""A link holds for the whole cluster of any mention that it names."""


@dataclass(frozen=True, slots=True)
class RowReference:
    question: str
    sides: tuple[Side, ...]
    """The heading, and the other entity if that is the candidate."""
    clusters: tuple[str, ...]
    """For each side, a digest of the cluster that it was in."""
    authorities: tuple[Identifier, ...] = ()
    """The candidate; or, when a merge is audited, the cluster's links."""
    evidence: Evidence | None = None
    audit: bool = False

    def encode(self) -> str:
        """Plain ASCII, which no spreadsheet or encoding alters, and short enough for a cell."""
        text = f"v{VERSION}." + base64.urlsafe_b64encode(zlib.compress(msgspec.json.encode(self))).decode()
        if len(text) <= _LONGEST_CELL:
            return text
        sizes = [sum(len(target.records) for target in side) for side in self.sides]
        if max(sizes) == 1:
            return ""
        return replace(self, sides=tuple(thinned(side, max(sizes) // 2) for side in self.sides)).encode()

    @staticmethod
    def decode(text: str) -> "RowReference":
        """Raises `ValueError`, with what to tell the reviewer."""
        version, _, packed = text.partition(".")
        if version[1:].isdecimal() and version[0] == "v" and version != f"v{VERSION}":
            raise ValueError("a newer bf-reconcile wrote this row. Upgrade to import it")
        try:
            unpacker = zlib.decompressobj()
            content = unpacker.decompress(base64.urlsafe_b64decode(packed), _LONGEST_TICKET)
            ticket = msgspec.json.decode(content, type=RowReference)
            if unpacker.eof and all(ticket.sides) and len(ticket.sides) == len(ticket.clusters) in (1, 2):
                return ticket
        except (binascii.Error, zlib.error, msgspec.DecodeError, ValueError):
            pass
        raise ValueError("its ticket was altered. Empty that cell, or export the sheet again")


def reference_for(resolution: Resolution, question: Question, candidate: Candidate) -> RowReference:
    entity = resolution.entities[question.entity]
    keys = keys_of(resolution, entity.members)
    id = question_id(resolution, question)
    if candidate.entity is not None:
        other = resolution.entities[candidate.entity]
        theirs = keys_of(resolution, other.members)
        evidence = Evidence.of(entity.record, other.record, candidate.comparison)
        return RowReference(
            id, (side_of(keys), side_of(theirs)), (cluster_digest(keys), cluster_digest(theirs)), (), evidence
        )
    assert candidate.match
    authority = candidate.match.authority
    return RowReference(
        id,
        (thinned(side_of(keys), KEYS_FOR_A_LINK),),
        (cluster_digest(keys),),
        (candidate.match.identifier,),
        Evidence.of(entity.record, authority.record, candidate.comparison) if authority else None,
    )


def keys_of(resolution: Resolution, members: Iterable[int]) -> list[MentionKey]:
    return [key for key, _ in groupby(sorted(key for member in members for key in resolution.mentions[member].keys))]


def cluster_digest(keys: Sequence[MentionKey]) -> str:
    return short_id("c", keys)


def thinned(side: Side, size: int) -> Side:
    """At most so many of the keys, from each heading in turn."""
    if sum(len(target.records) for target in side) <= size:
        return side
    turns = chain.from_iterable(zip_longest(*(target._replace(records=target.records[:size]).keys for target in side)))
    return side_of(islice(filter(None, turns), size), side[0].scope)
