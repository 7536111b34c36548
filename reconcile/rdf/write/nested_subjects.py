"""Turns a part's trees into nested tuples, for the syntaxes that are written a subject at a time."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from reconcile.rdf.write.trees import FIRST, NIL, REST, Trees

# Predicate, object and, if the object is NESTED, what is said of it.
Statement: TypeAlias = tuple[str, str, "Statements"]
Statements: TypeAlias = tuple[Statement, ...]

NESTED = "[]"


class NestedSubject(NamedTuple):
    """A subject with all that is written under it. `place` is its position in the whole output."""

    place: int
    graph: str
    subject: str
    statements: Statements


def nested_subjects(trees: Trees) -> Iterator[NestedSubject]:
    """Yield the subjects of one part, in order."""
    predicates, values = trees.predicates, [*trees.values.to_pylist(), NESTED]
    nodes: list[Statements] = []
    for level in reversed(trees.levels):
        # The last of each list is for the -1 that stands for none.
        nodes.append(())
        columns = level.p.tolist(), level.value.tolist(), level.below.tolist()
        distinct = [(predicates[p], values[value], nodes[below]) for p, value, below in zip(*columns, strict=True)]
        statement_numbers = tuple(map(distinct.__getitem__, level.statement_numbers.tolist()))
        nodes = [statement_numbers[start:end] for start, end in pairwise(level.offsets.tolist())]
    return map(NestedSubject, *(trees.subjects[name].to_pylist() for name in ("place", "graph", "subject")), nodes)


def list_members(statements: Statements) -> list[Statement] | None:
    """Return the rdf:first statements of a well-formed list, or None if the node is anything else."""
    members = []
    while len(statements) == 2 and statements[0][0] == FIRST and statements[1][0] == REST:
        members.append(statements[0])
        if statements[1][1] == NIL:
            return members
        statements = statements[1][2]
    return None
