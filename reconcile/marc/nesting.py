"""Writes one batch's N-Triples as nested Turtle, which spares `convert` a sort of the whole graph."""

from collections import Counter, defaultdict
from itertools import count

import numpy as np
import pyarrow as pa

from reconcile.model.arrays import text_array
from reconcile.rdf.terms import PREFIXES
from reconcile.rdf.write.chunks import NumberedRows
from reconcile.rdf.write.trees import build_trees
from reconcile.rdf.write.turtle import Turtle

TURTLE_OPENING = Turtle().opening(set(PREFIXES)).encode()


def as_turtle(triples: bytes) -> bytes:
    r"""Return N-Triples as Turtle that can follow `TURTLE_OPENING`. No other batch may use these blank nodes.

    >>> as_turtle(b'<urn:a> <urn:b> _:c .\n_:c <urn:d> "e f" .\n').split()
    [b'<urn:a>', b'<urn:b>', b'[', b'<urn:d>', b'"e', b'f"', b']', b'.']
    """
    lines = triples.decode().split(" .\n")[:-1]
    return b"".join(Turtle().texts(build_trees(*_nested(lines)))) if lines else b""


def _nested(lines: list[str]) -> tuple[pa.Table, NumberedRows]:
    """Return the subjects and statements of a batch, with each blank node that is used once nested in its user."""
    about: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
    for line in dict.fromkeys(lines):
        subject, predicate, value = line.split(" ", 2)
        about[subject].append((predicate, value))
    uses = Counter([value for statements in about.values() for _, value in statements if value[0] == "_"])
    inner = {node for node, times in uses.items() if times == 1}
    terms: defaultdict[str, int] = defaultdict(count().__next__)
    rows: list[tuple[int, int, bool, int]] = []

    def gather(node: str, above: int) -> None:
        for predicate, value in about.pop(node):
            nested = value in inner and value in about
            rows.append((terms[predicate], terms["" if nested else value], nested, above))
            if nested:
                gather(value, len(rows) - 1)

    subjects: list[str] = []
    # Blank nodes that are left at the end lie on a cycle.
    for subject in sorted(about, key=inner.__contains__):
        if subject in about:
            gather(subject, ~len(subjects))
            subjects.append(subject)
    p, o, nested, above = np.array(rows).T
    table = pa.table({"graph": text_array([""] * len(subjects)), "subject": text_array(subjects)})
    return table, NumberedRows(text_array(terms), p, o, nested.astype(bool), above)
