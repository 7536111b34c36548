"""Writes one batch's N-Triples as nested Turtle, which spares `convert` a sort of the whole graph."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from reconcile.rdf.descriptions import NESTED, RANKS, Description, Statements
from reconcile.rdf.terms import PREFIXES
from reconcile.rdf.turtle import Turtle

TURTLE_OPENING = Turtle().opening(set(PREFIXES)).encode()


def as_turtle(triples: bytes) -> bytes:
    r"""To follow `TURTLE_OPENING`. No other batch may use these blank nodes.

    >>> as_turtle(b'<urn:a> <urn:b> _:c .\n_:c <urn:d> "e f" .\n').split()
    [b'<urn:a>', b'<urn:b>', b'[', b'<urn:d>', b'"e', b'f"', b']', b'.']
    """
    return "".join(Turtle().texts(_descriptions(triples.decode().split(" .\n")[:-1]))).encode()


def _descriptions(lines: list[str]) -> Iterator[Description]:
    about: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
    for line in dict.fromkeys(lines):
        subject, predicate, value = line.split(" ", 2)
        about[subject].append((predicate, value))
    uses = Counter([value for said in about.values() for _, value in said if value[0] == "_"])
    inner = {node for node, count in uses.items() if count == 1}

    def gather(node: str) -> Statements:
        said = [
            (RANKS.get(predicate, 0), predicate, NESTED, gather(value))
            if value in inner and value in about
            else (RANKS.get(predicate, 0), predicate, value, ())
            for predicate, value in about.pop(node)
        ]
        return tuple(sorted(said))

    # Blank nodes that are left at the end lie on a cycle.
    for subject in sorted(about, key=inner.__contains__):
        if subject in about:
            statements = gather(subject)
            yield Description("", subject, statements, len(statements))
