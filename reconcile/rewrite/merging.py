"""What the descriptions of all merged entities have in common: their members, and how statements are pooled."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reconcile.rdf.statements import Blank, Statement
from reconcile.rdf.terms import term
from reconcile.rewrite.statements import TYPE

# One record of a novel that calls itself a collection is describing its own volume.
_NEEDS_ALL = frozenset(map(term, ("bf:Collection", "bf:Manuscript")))
_BASIC = frozenset(map(term, ("bf:Work", "bf:Hub", "bf:Instance")))


class Description(NamedTuple):
    """What the run knows of an entity whose description is written anew."""

    node: str
    level: str
    label: str
    """Empty for an entity that needs none, having titles."""
    marc_key: str
    """Its authority's, if any."""
    name_key: str
    """For an agent, the start of the MARC key of a Hub under its name."""
    components: str
    """For a subdivided subject, each part's label and authority, as JSON."""
    pooled: bool
    """Whether several records describe it. If not, a Work or an Instance is left as its record has it."""
    relabelled: bool
    """Whether its labels and keys are chosen anew."""


class Member(NamedTuple):
    """One node that becomes the entity. Its statements already point to entities."""

    node: str
    statements: list[Statement]
    home: str = ""
    """For a merged Work, its record's Instance, if it has one."""
    stub: bool = False
    gives_label: bool = False
    profiled: bool = False


def pooled(statements: Iterable[Statement]) -> list[Statement]:
    """Return each statement once. One that ends in a term stays in every named graph that makes it."""
    distinct: dict[tuple[str, ...], Statement] = {}
    for statement in statements:
        distinct.setdefault(statement[:2] if isinstance(statement.o, Blank) else statement, statement)
    return list(distinct.values())


def said(members: Iterable[Member], predicate: str) -> list[Statement]:
    """Return the members' statements with one predicate."""
    return [statement for member in members for statement in member.statements if statement.p == predicate]


def most_common(statements: Sequence[Statement]) -> Statement:
    """Return the statement whose object is given most often; among equals, the first."""
    counts = Counter(statement.o for statement in statements)
    return max(statements, key=lambda statement: counts[statement.o])


def agreed_classes(members: Sequence[Member]) -> list[Statement]:
    """Return the classes that at least half of the members have, or else those of the first."""
    typed = [member for member in members if said([member], TYPE)]
    counts = Counter(o for member in typed for o in {statement.o for statement in said([member], TYPE)})
    agreed = {o for o, n in counts.items() if o in _BASIC or n * (1 if o in _NEEDS_ALL else 2) >= len(typed)}
    return [statement for statement in said(typed, TYPE) if statement.o in agreed] or said(typed[:1], TYPE)
