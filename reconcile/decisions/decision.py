"""Defines a decision: what a cataloguer said about some headings, and who said it."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from hashlib import sha256
from typing import NamedTuple

from clustering.learning.evidence import Evidence
from clustering.records import Identifier, Kind
from reconcile.model.clock import stamp
from reconcile.model.mentions import MentionKey
from sources.identifiers import cite


class Verb(StrEnum):
    """What a decision says of its headings."""

    SAME = "same"
    DIFFERENT = "different"
    SPLIT = "split"
    """Different, and each side also stays together. The first side gives up the authorities named."""
    LINK = "link"
    NOT_LINK = "not-link"
    NO_AUTHORITY = "no-authority"
    LABEL = "label"
    DEFER = "defer"
    SAME_OPUS = "same-opus"
    """This and the next three name Works, and say of their Opuses what the plain verb says of entities."""
    DIFFERENT_OPUS = "different-opus"
    SPLIT_OPUS = "split-opus"
    LABEL_OPUS = "label-opus"

    @property
    def plain(self) -> "Verb":
        """The verb without its `-opus`."""
        return Verb(self.removesuffix("-opus"))

    @property
    def is_about_opuses(self) -> bool:
        return self.endswith("-opus")

    @property
    def sides(self) -> int:
        """The number of sides that a decision with this verb has."""
        return 2 if self.plain in (Verb.SAME, Verb.DIFFERENT, Verb.SPLIT) else 1


class Scope(StrEnum):
    """Which records a decision holds for."""

    RECORD = "record"
    HEADING = "heading"
    """Every record with the heading, now or later."""


class Target(NamedTuple):
    """One heading in some records: mention keys that differ only in their record."""

    member: str
    kind: Kind
    heading: str
    title: str
    records: tuple[str, ...]
    scope: Scope = Scope.RECORD

    @property
    def keys(self) -> list[MentionKey]:
        """The key of the heading in each of the records."""
        return [MentionKey(self.member, record, self.kind, self.heading, self.title) for record in self.records]

    def __str__(self) -> str:
        return f'"{": ".join(filter(None, (self.heading, self.title)))}"'


Side = tuple[Target, ...]
"""The headings that a decision treats as one thing."""


def side_of(keys: Iterable[MentionKey], scope: Scope = Scope.RECORD) -> Side:
    """Group mention keys by heading, as one side of a decision."""
    records = defaultdict(set)
    for key in keys:
        records[key.member, key.kind, key.heading, key.title].add(key.record)
    return tuple(Target(*heading, tuple(sorted(records[heading])), scope) for heading in sorted(records))


@dataclass(frozen=True, slots=True)
class Signature:
    """Who made a decision, why, and when."""

    reviewer: str = ""
    note: str = ""
    date: str = field(default_factory=stamp)

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.reviewer or "a reviewer", self.date.partition("T")[0])))


@dataclass(frozen=True, slots=True)
class Decision:
    """One thing that a person decided. It names mentions by record and heading, so it survives a reconversion."""

    verb: Verb
    sides: tuple[Side, ...]
    by: Signature
    authorities: tuple[Identifier, ...] = ()
    text: str = ""
    """The preferred label, or the id of the question that is deferred."""
    evidence: Evidence | None = None
    """What the reviewer was shown, for `train`."""
    replaces: tuple[str, ...] = ()
    """Earlier decisions that are void for as long as this one is in the file."""
    sheet_row: str = ""
    """The key of the judgment that it came from, for a sheet that has lost its `ticket` column."""
    id: str = ""
    """Given when it is stored."""

    @property
    def fingerprint(self) -> str:
        """An id that is equal for decisions that say the same thing, whoever made them and whatever their scope."""
        sides = [[target[:5] for target in side] for side in self.sides]
        content = self.verb, sides if self.verb.plain is Verb.SPLIT else sorted(sides), self.authorities, self.text
        return short_id("d", content)

    @property
    def digest(self) -> str:
        """A hash of all that a run obeys, which changes if someone edits the decision's rows."""
        return short_id("v", (self.id, self.verb, self.sides, self.authorities, self.text))

    @property
    def targets(self) -> list[Target]:
        """The headings of all its sides."""
        return [target for side in self.sides for target in side]

    def __str__(self) -> str:
        named = " and ".join(f"{side[0]}{' etc.' if len(side) > 1 else ''}" for side in self.sides)
        if self.verb in (Verb.LINK, Verb.NOT_LINK):
            named += f" to {', '.join(map(cite, self.authorities))}"
        elif self.verb.plain is Verb.LABEL:
            named += f' as "{self.text}"'
        return f"{self.verb} {named}; {self.by}"


def short_id(prefix: str, content: object) -> str:
    """Return a short digest of some content. The prefix keeps a spreadsheet from taking it for a number."""
    return f"{prefix}-{sha256(json.dumps(content).encode()).hexdigest()[:12]}"
