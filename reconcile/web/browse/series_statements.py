"""Reads from a run's input which series each record is in, and as which volume.

A mention keeps series and numbers in separate lists, so only the graph says which number goes with which series.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from clustering.text.folding import fold
from clustering.text.scripts import is_in_other_script
from reconcile.extract.scoping import scope_nodes
from reconcile.rdf.terms import sql_terms, term, value
from reconcile.store.workspace import connect
from reconcile.web.wording import without_closing_marks
from sources.files.atomic import scratch_folder
from sources.marc_keys import parse_marc_key, trim

_MARC_KEYS = "bflc:marcKey " + " ".join(f"bflc:title{tag}MarcKey" for tag in ("00", "10", "11", "30", "40"))
_TRACED = "<http://id.loc.gov/vocabulary/mstatus/tr>"
_VOLUME_IN_KEY = re.compile(r"\$v([^$]+)")
_ISSN = re.compile(r"[,.]?\s*(?:ISSN\s*)?\b(\d{4}-\d{3}[\dXx])\b")
_NUMBER_AT_END = re.compile(
    r"(.*?[^\W\d].*?)[\s,.]+(\[?(?:(?:v|vol|no|nr|n|bd|band|t|núm)\.?\s*)?\d[\d/:-]*]?)\.?", re.IGNORECASE
)


class SeriesStatement(NamedTuple):
    """One series of one Work or Instance."""

    owner: str
    """The node of that Work or Instance."""
    node: str
    """The series' own node, if it has one."""
    titles: tuple[str, ...]
    """In each script, the Latin one first."""
    volume: str
    issns: tuple[str, ...] = ()
    traced: bool | None = None
    """Whether the record also has the series as a heading (490 with first indicator 1). None if it does not say."""


class _Graph(dict[tuple[str, str], list[str]]):
    """Objects by subject and predicate."""

    def nodes(self, node: str, *path: str) -> list[str]:
        """Return the terms at the end of a path. Each step may name several properties."""
        found = [node]
        for step in path:
            found = [end for one in found for name in step.split() for end in self.get((one, term(name)), ())]
        return found

    def texts(self, node: str, *path: str) -> list[str]:
        """Return the literals at the end of a path, those in the Latin script first."""
        texts = {normalize("NFC", value(one)).strip() for one in self.nodes(node, *path) if one[0] == '"'}
        return sorted(filter(None, texts), key=lambda text: (is_in_other_script(text), text))


def read_series(quads: Sequence[Path], folder: Path) -> list[SeriesStatement]:
    """Return every series statement and series heading of some inputs."""
    with scratch_folder(folder) as scratch, connect(scratch) as db:
        scope_nodes(db, quads, scratch)
        db.execute(_ABOUT_SERIES)
        owners = [owner for (owner,) in db.execute("SELECT DISTINCT s FROM said ORDER BY s").fetchall()]
        for _ in range(3):
            db.execute(_ONE_STEP_FURTHER)
        objects = defaultdict(list)
        for subject, predicate, one in db.execute("FROM said ORDER BY ALL").fetchall():
            objects[subject, predicate].append(one)
    graph = _Graph(objects)
    return [statement for owner in owners for statement in _statements_of(graph, owner) if statement.titles]


def split_statement(text: str) -> tuple[str, str]:
    """Return the title and the volume of a statement that has both. Older converters drop the semicolon.

    >>> split_statement("Harbour classics, 0317-8471 ; v. 12"), split_statement("Mestral juvenil 4")
    (('Harbour classics', 'v. 12'), ('Mestral juvenil', '4'))
    """
    title, *volume = re.split(r"\s*[;؛]\s*", _ISSN.sub("", text), maxsplit=1)
    if not volume and (numbered := _NUMBER_AT_END.fullmatch(title)):
        title, *volume = numbered.groups()
    return _tidy(title), _volume("".join(volume))


def _statements_of(graph: _Graph, owner: str) -> Iterator[SeriesStatement]:
    for relation in graph.nodes(owner, "bf:relation"):
        for node in graph.nodes(relation, "bf:associatedResource"):
            yield _linked_series(graph, owner, node, graph.texts(relation, "bf:seriesEnumeration"))
    for node in graph.nodes(owner, "bf:hasSeries"):
        yield _linked_series(graph, owner, node, graph.texts(node, "bf:seriesEnumeration"))
    statements = graph.texts(owner, "bf:seriesStatement")
    numbers = graph.texts(owner, "bf:seriesEnumeration")
    for text in statements:
        title, volume = split_statement(text)
        if len(statements) == len(numbers) == 1 and _volume(numbers[0]) != volume:
            title, volume = _tidy(_ISSN.sub("", text).partition(";")[0]), _volume(numbers[0])
        yield SeriesStatement(owner, "", (title,) if title else (), volume, tuple(_ISSN.findall(text)))


def _linked_series(graph: _Graph, owner: str, node: str, numbers: list[str]) -> SeriesStatement:
    titles = graph.texts(node, "bf:title", "bf:mainTitle rdfs:label") or graph.texts(
        node, "bf:seriesStatement rdfs:label"
    )
    keys = graph.texts(node, _MARC_KEYS) + graph.texts(node, "bf:title", _MARC_KEYS)
    titles = list(dict.fromkeys(_without_local_subfields(title, keys) for title in titles))
    # Records that share the series' URI each add a key to it, and nothing says which is whose.
    in_keys = {_volume(number) for key in keys if not is_in_other_script(key) for number in _VOLUME_IN_KEY.findall(key)}
    volume = _volume(numbers[0]) if numbers else in_keys.pop() if len(in_keys) == 1 else ""
    issns = [issn for text in graph.texts(node, "bf:identifiedBy", "rdf:value") for issn in _ISSN.findall(text)]
    statuses = graph.nodes(node, "bf:status")
    traced = _TRACED in statuses if statuses else None
    return SeriesStatement(owner, node, tuple(filter(None, map(_tidy, titles))), volume, tuple(issns), traced)


def _without_local_subfields(title: str, keys: Sequence[str]) -> str:
    """Return a series' title without the `$9`, such as a sort number, that the converter ran into it."""
    for field in filter(None, map(parse_marc_key, keys)):
        local = " ".join(field.values("9"))
        if local and field.title and fold(title) == fold(f"{field.title.label} {local}"):
            return field.title.label
    return title


def _volume(text: str) -> str:
    """Return a volume's number without its closing stop. A long run of digits is the series' own number."""
    return "" if re.search(r"\d{7}", text) else re.sub(r"(?<=\d)\.$", "", _tidy(text))


def _tidy(text: str) -> str:
    return trim(without_closing_marks(text))


_ABOUT_SERIES = f"""
CREATE TEMP TABLE said AS SELECT DISTINCT s, p, o FROM quads
WHERE p IN {sql_terms("bf:hasSeries bf:seriesStatement")} OR p = '{term("bf:relation")}' AND o IN (
    SELECT s FROM quads WHERE p = '{term("bf:relationship")}' AND regexp_matches(o, '/(has)?series>$', 'i')
);
INSERT INTO said SELECT DISTINCT s, p, o FROM quads SEMI JOIN said USING (s) WHERE p = '{term("bf:seriesEnumeration")}'
"""

_OF_A_SERIES = (
    "bf:associatedResource bf:seriesEnumeration bf:seriesStatement bf:title bf:mainTitle rdfs:label bf:status "
    f"bf:identifiedBy rdf:value {_MARC_KEYS}"
)
_ONE_STEP_FURTHER = f"""
INSERT INTO said SELECT s, p, o FROM quads WHERE p IN {sql_terms(_OF_A_SERIES)} AND s IN (SELECT o FROM said)
EXCEPT FROM said
"""
