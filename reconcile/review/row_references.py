"""Encodes what one row of a review sheet asks, so that the row can be imported without the run that made it.

The sheet holds this in its column `ticket`.
"""

import base64
import binascii
import re
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from itertools import chain, groupby, islice, zip_longest

import msgspec

from clustering.learning.evidence import Evidence
from clustering.records import Identifier
from reconcile.decisions.decision import Side, short_id, side_of
from reconcile.model.mentions import MentionKey
from reconcile.model.resolution import Candidate, Question, Resolution
from reconcile.review.questions import question_id

VERSION = 3
"""Versions 1 and 2, which are never shortened, are still read. The evidence of 1 names findings by their sentences."""
LONGEST_IN_A_SHEET, LONGEST_IN_A_FORM = 300, 30_000
_MOST_BYTES_UNPACKED = 8 << 20
KEYS_FOR_A_LINK = 100
"""A link need name no more mentions than this, as it holds for the whole cluster of any that it names."""


@dataclass(frozen=True, slots=True)
class RowReference:
    """The mentions and the candidate that one row is about."""

    question: str
    """The question's id."""
    sides: tuple[Side, ...]
    """The heading, and the other entity if that is the candidate."""
    clusters: tuple[str, ...]
    """For each side, a digest of the cluster that it was in."""
    authorities: tuple[Identifier, ...] = ()
    """The candidate; or, when a merge is audited, the cluster's links."""
    evidence: Evidence | None = None
    audit: bool = False
    opus: bool = False
    """The row asks whether two Works belong to one Opus."""
    shortened: bool = False
    """Some records, or the evidence, were left out. The run that asked has them."""

    def encode(self, longest: int = LONGEST_IN_A_SHEET) -> str:
        """Return the reference as ASCII, which no spreadsheet or encoding alters.

        To keep within `longest` characters it leaves out the evidence, and then all but a few records of each side.
        If not even one record would fit a spreadsheet's cell, the text is empty.
        """
        size = max(sum(len(target.records) for target in side) for side in self.sides)
        if size <= longest and len(text := self._packed()) <= longest:
            return text
        size = min(size, longest // 10)
        while True:
            sides = tuple(limit_keys(side, size) for side in self.sides)
            text = replace(self, sides=sides, evidence=None, shortened=True)._packed()
            if len(text) <= longest or size == 1:
                return text if len(text) <= LONGEST_IN_A_FORM else ""
            size = max(1, size // 2)

    def _packed(self) -> str:
        values = [getattr(self, field.name) for field in fields(self)]
        return f"v{VERSION}." + base64.urlsafe_b64encode(zlib.compress(msgspec.json.encode(values))).decode()

    @staticmethod
    def decode(text: str) -> "RowReference":
        """Read what `encode` wrote. Raises `ValueError`, with what to tell the reviewer."""
        version, _, packed = text.partition(".")
        if re.fullmatch(r"v\d+", version) and version not in ("v1", "v2", f"v{VERSION}"):
            raise ValueError("a newer bf-reconcile wrote this row. Upgrade to import it")
        reference = _unpack(packed)
        if reference is None:
            raise ValueError("its ticket was altered. Empty that cell, or export the sheet again")
        if version == "v1" and reference.evidence:
            return replace(reference, evidence=reference.evidence.from_version_1())
        return reference


def _unpack(packed: str) -> RowReference | None:
    """Return the reference in some compressed Base64, or None if it is damaged."""
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.urlsafe_b64decode(packed), _MOST_BYTES_UNPACKED)
        values = msgspec.json.decode(content)
        # Version 3 lists the values in order, and the earlier ones name them.
        if isinstance(values, list):
            values = {field.name: value for field, value in zip(fields(RowReference), values, strict=True)}
        reference = msgspec.convert(values, RowReference)
    except (binascii.Error, zlib.error, msgspec.DecodeError, ValueError):
        return None
    has_records = all(side and side[0].records for side in reference.sides)
    well_formed = has_records and len(reference.sides) == len(reference.clusters) in (1, 2)
    return reference if unpacker.eof and well_formed else None


def reference_for(resolution: Resolution, question: Question, candidate: Candidate, id: str = "") -> RowReference:
    """Return the reference for the row that offers one candidate in answer to a question.

    `id` is that of a larger question of which this is a part.
    """
    entity = resolution.entities[question.entity]
    keys = keys_of(resolution, entity.members)
    id = id or question_id(resolution, question)
    if candidate.entity is not None:
        other = resolution.entities[candidate.entity]
        other_keys = keys_of(resolution, other.members)
        # A model learns whether two Works are one, and must not learn from whether they share an Opus.
        evidence = None if question.opus else Evidence.of(entity.record, other.record, candidate.comparison)
        sides, clusters = (side_of(keys), side_of(other_keys)), (cluster_digest(keys), cluster_digest(other_keys))
        return RowReference(id, sides, clusters, (), evidence, opus=question.opus)
    assert candidate.match
    authority = candidate.match.authority
    return RowReference(
        id,
        (limit_keys(side_of(keys), KEYS_FOR_A_LINK),),
        (cluster_digest(keys),),
        (candidate.match.identifier,),
        Evidence.of(entity.record, authority.record, candidate.comparison) if authority else None,
    )


def keys_of(resolution: Resolution, members: Iterable[int]) -> list[MentionKey]:
    """Return the keys of some mentions, sorted and without repeats."""
    return [key for key, _ in groupby(sorted(key for member in members for key in resolution.mentions[member].keys))]


def cluster_digest(keys: Sequence[MentionKey]) -> str:
    """Return a digest that changes if a cluster gains or loses a mention."""
    return short_id("c", keys)


def limit_keys(side: Side, size: int) -> Side:
    """Return a side with at most `size` keys, taken from each heading in turn."""
    if sum(len(target.records) for target in side) <= size:
        return side
    in_turn = chain.from_iterable(
        zip_longest(*(target._replace(records=target.records[:size]).keys for target in side))
    )
    return side_of(islice(filter(None, in_turn), size), side[0].scope)
