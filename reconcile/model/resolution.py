"""Defines what a run decided: its entities and its questions. Rewriting, review and the outputs read only this."""

from collections.abc import Sequence
from enum import StrEnum

from clustering.findings import Comparison
from clustering.frozen import Frozen
from clustering.records import Kind, Record
from reconcile.model.mentions import Mention
from sources.outcomes import Match, Method


class Status(StrEnum):
    """What became of an entity, as the mapping reports it."""

    LINKED = "linked"
    MERGED = "merged"
    REVIEW = "review"
    UNMATCHED = "unmatched"
    UNCHECKED = "unchecked"


class Reason(Frozen, frozen=True, array_like=True):
    """Why a mention is in its entity: the comparison by which it first joined another."""

    method: Method
    comparison: Comparison
    partner: int
    """That other mention, by position in `Resolution.mentions`."""


class Entity(Frozen, frozen=True, array_like=True):
    """One agent, Work, Hub, Instance or concept, however many mentions it had."""

    uri: str
    """In the output. For a blank node that stays one, `_:` and the digest of its key."""
    kind: Kind
    label: str
    record: Record
    """Its members' evidence, pooled."""
    members: tuple[int, ...]
    """Positions in `Resolution.mentions`, smallest key first. An Opus that the run made has none."""
    uses: int
    """How many bibliographic records mention it."""
    status: Status
    links: tuple[Match, ...] = ()
    opus: str = ""
    """The URI of the Opus that gathers a Work or a Hub. An Opus names itself."""
    components: tuple[tuple[str, Match], ...] = ()
    """For a subdivided heading with no authority of its own, the links of its parts, by label."""
    credit: str = ""
    """Who made a decision that bears on it, and when."""
    label_chosen: bool = False
    """Whether a person chose its label."""


class Candidate(Frozen, frozen=True):
    """One possible answer: another entity, or an authority."""

    comparison: Comparison
    entity: int | None = None
    match: Match | None = None


class Question(Frozen, frozen=True):
    """A doubt about one entity. Its candidates are all entities or all authorities, best first."""

    entity: int
    """By position in `Resolution.entities`."""
    candidates: tuple[Candidate, ...]
    settles: int
    """How many records the answer would settle."""
    opus: bool = False
    """It asks whether two Works or Hubs belong to one Opus, and not whether they are one."""


class Resolution(Frozen, frozen=True):
    """The result of clustering and linking all the mentions."""

    files: tuple[str, ...]
    """The inputs, as the user named them."""
    mentions: Sequence[Mention]
    """During a run these and the next three are tables, read from disk as they are asked for."""
    reasons: Sequence[Reason | None]
    """One for each mention; None for a mention that is alone."""
    entities: Sequence[Entity]
    questions: Sequence[Question]
    """The most consequential first."""
    unchecked: tuple[tuple[str, int], ...] = ()
    """Why lookups could not be made, each with the number of entities that it affected."""
