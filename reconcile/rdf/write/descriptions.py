"""Gives a forest as nested tuples, for the syntaxes that are written a subject at a time."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from reconcile.rdf.write.forest import FIRST, NIL, REST, Forest

# Predicate, object and, if the object is NESTED, what is said of it.
Statement: TypeAlias = tuple[str, str, "Statements"]
Statements: TypeAlias = tuple[Statement, ...]

NESTED = "[]"


class NestedSubject(NamedTuple):
    place: int
    graph: str
    subject: str
    statements: Statements


def descriptions_in(forest: Forest) -> Iterator[NestedSubject]:
    predicates, values = forest.predicates, [*forest.values.to_pylist(), NESTED]
    nodes: list[Statements] = []
    for level in reversed(forest.levels):
        # The last of each list is for the -1 that stands for none.
        nodes.append(())
        columns = level.p.tolist(), level.value.tolist(), level.below.tolist()
        distinct = [(predicates[p], values[value], nodes[below]) for p, value, below in zip(*columns, strict=True)]
        said = tuple(map(distinct.__getitem__, level.said.tolist()))
        nodes = [said[start:end] for start, end in pairwise(level.offsets.tolist())]
    return map(NestedSubject, *(forest.subjects[name].to_pylist() for name in ("place", "graph", "subject")), nodes)


def list_members(statements: Statements) -> list[Statement] | None:
    """The rdf:first statements of a well-formed list, or None if the node is anything else."""
    members = []
    while len(statements) == 2 and statements[0][0] == FIRST and statements[1][0] == REST:
        members.append(statements[0])
        if statements[1][1] == NIL:
            return members
        statements = statements[1][2]
    return None
