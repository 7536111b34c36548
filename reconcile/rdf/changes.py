"""The stored format of the changes that a run made to a graph, from which `revert` restores the input.

Each change is one statement, `<RUN/digest> <kind> "terms | body"`. Its text is a literal so that other tools do not
take a replaced description for a second Work, and so that it needs no blank node of the graph.

| Kind | Terms | Body |
|---|---|---|
| `SAID` | A node; its entity; the URI that carries its note, if that is another | All that the input said of it |
| `REPOINTED` | A subject | Its statements that pointed to a replaced node |
| `KEPT` | A subject | A statement of the input that the run made too |
| `ADDED` | A subject | A digest of each statement that the run made of it |
| `STANDS_FOR` | A node that reading made | The term that the input had in its place |

Statements are in TriG, with `TEXT_PREFIXES`. A blank node that both the graph and a change name has its label in the
graph, under `NODE`.
"""

import re
from collections.abc import Iterable, Sequence
from hashlib import blake2b
from itertools import groupby
from operator import attrgetter

from pyoxigraph import RdfFormat, parse, serialize

from reconcile.rdf.statements import LABELLED, TEXT_PREFIXES, Quad, Statement, turtle
from reconcile.rdf.terms import literal

VERSION = "1"
NAMESPACE = "urn:bf-reconcile:"
SAID, REPOINTED, KEPT, ADDED, STANDS_FOR = KINDS = tuple(
    f"<{NAMESPACE}{name}>" for name in ("said", "repointed", "kept", "added", "standsFor")
)
NODE = f"<{NAMESPACE}node>"
FORMAT = f"<{NAMESPACE}format>"
"""From a run to `VERSION`, in the graph and in its provenance."""
COUNT = f"<{NAMESPACE}changes>"
"""From a run to the number of its changes, in the graph alone."""
FOLLOWS = f"<{NAMESPACE}follows>"
"""From a run to an earlier one whose output it read as it stood, for lack of the provenance."""
SOFTWARE = f"<{NAMESPACE}software>"
"""The assigner of a merged Work's own administrative metadata."""
SEPARATOR = " | "

_PREFIXES = "".join(f"@prefix {prefix}: <{namespace}> .\n" for prefix, namespace in TEXT_PREFIXES.items())
_RUN_DATE = re.compile(r'bf:creationDate "[^"]*"\S*(?= ; bf:generationProcess [^]]*"bf-reconcile )')
_DATE_TIME = '"^^<http://www.w3.org/2001/XMLSchema#dateTime>'


def change(terms: Sequence[str], body: str) -> str:
    """Return the literal for one change."""
    return literal(" ".join(terms) + SEPARATOR + body)


def trig(subject: str, statements: Iterable[Statement]) -> str:
    """Return some statements as the body of a change.

    >>> trig("<urn:a>", [Statement("<urn:b>", '"c"'), Statement("<urn:b>", '"d"', "<urn:g>")])
    '<urn:a> <urn:b> "c" . <urn:g> { <urn:a> <urn:b> "d" }'
    """
    texts = []
    for graph, group in groupby(sorted(statements, key=attrgetter("g")), attrgetter("g")):
        text = f"{subject} {turtle([statement[:2] for statement in group])}"
        texts.append(f"{graph} {{ {text} }}" if graph else f"{text} .")
    return " ".join(texts)


def quads_of(bodies: Iterable[str], prefix: str) -> list[Quad]:
    """Read bodies that `trig` wrote. Nested blank nodes get labels that begin with `prefix`. Raises `SyntaxError`."""
    lines = serialize(parse(_PREFIXES + "\n".join(bodies), RdfFormat.TRIG, lenient=True), format=RdfFormat.N_QUADS)
    labels: dict[str, str] = {}

    def node(one: str) -> str:
        is_nested = one[0] == "_" and not one.startswith(LABELLED)
        return labels.setdefault(one, f"{prefix}{len(labels)}") if is_nested else one

    quads = []
    for line in (lines or b"").decode().split(" .\n")[:-1]:
        s, p, rest = line.split(" ", 2)
        # The last word of a literal holds its closing quote, so a last word without one is a graph's name.
        o, _, g = rest.rpartition(" ")
        quads.append((node(s), p, node(o), g) if o and '"' not in g else (node(s), p, node(rest), ""))
    return quads


def digest(statement: Statement) -> str:
    """Return a short hash, by which `revert` tells a statement that the run made from one added since."""
    text = " ".join(statement)
    if SOFTWARE in text:
        # The changes of two runs on one input are the same, whatever the day.
        text = _RUN_DATE.sub("", text)
    # Many tools rewrite the time zone of a date when they load a graph.
    return blake2b(text.replace(f"Z{_DATE_TIME}", f"+00:00{_DATE_TIME}").encode(), digest_size=6).hexdigest()
