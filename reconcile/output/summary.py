"""The figures of a run."""

from collections import Counter
from dataclasses import dataclass, field, fields

from clustering.records import level_name
from reconcile.model.resolution import Entity, Resolution, Status
from reconcile.resolve.controlled import questions_that_control_would_settle

LEVELS = ("agents", "works", "hubs", "instances", "subjects")


@dataclass(frozen=True, slots=True)
class LevelSummary:
    """The counts of one level, such as agents."""

    mentions: int
    entities: int
    linked: int
    review: int
    """Entities that a question is about."""
    unchecked: int


@dataclass(frozen=True, slots=True)
class Summary:
    """The counts of a run."""

    inputs: tuple[str, ...]
    levels: dict[str, LevelSummary]
    opuses: int
    linked_by_authority: dict[str, int]
    """Entities linked to each authority file."""
    linked_by_source: dict[str, int]
    """Entities by the source that supplied a link; `input` for the catalogue's own identifiers."""
    questions: int
    failures: dict[str, int]
    """Why lookups could not be made, with the number of entities that each reason affected."""
    warnings: tuple[str, ...] = ()
    files: dict[str, str] = field(default_factory=dict)
    """What was written, and where."""
    seconds: dict[str, float] = field(default_factory=dict)
    """The time that each stage took."""
    decisions: int = 0
    """How many were in force."""
    repeated_records: int = 0
    """How many records came in more than one file."""
    identical_headings: int = 0
    """How many questions only compare two copies of one heading, if most of those about agents do."""


def level_of(entity: Entity) -> str:
    """Return the name in `LEVELS` under which an entity is counted."""
    return f"{level_name(entity.kind)}s"


def summarise(resolution: Resolution, questions: int) -> Summary:
    """Count the mentions, entities and links of a run, whose review sheet has so many questions."""
    asked = {question.entity for question in resolution.questions}
    rows = {level: Counter[tuple[int, ...]]() for level in LEVELS}
    opuses = {""}
    authorities: Counter[str] = Counter()
    sources: Counter[str] = Counter()
    for place, entity in enumerate(resolution.entities):
        # An Opus that the run made is counted among the Opuses alone.
        if entity.members:
            row = len(entity.members), 1, bool(entity.links), place in asked, entity.status is Status.UNCHECKED
            rows[level_of(entity)][row] += 1
        opuses.add(entity.opus)
        if entity.links:
            authorities.update(link.identifier.scheme for link in entity.links)
            sources.update({link.source or "input" for link in entity.links})
    return Summary(
        resolution.files,
        {level: _total(counted) for level, counted in rows.items()},
        len(opuses) - 1,
        dict(authorities.most_common()),
        dict(sorted(sources.items())),
        questions,
        dict(resolution.unchecked),
        identical_headings=questions_that_control_would_settle(resolution),
    )


def _total(rows: Counter[tuple[int, ...]]) -> LevelSummary:
    return LevelSummary(
        *(sum(row[at] * count for row, count in rows.items()) for at in range(len(fields(LevelSummary))))
    )
