"""Gives a MARC key to each heading that bibframe2marc would otherwise fetch by its URI, and write with no tag."""

import re

from reconcile.rdf import vocabulary
from reconcile.rdf.terms import literal, term, value
from reconcile.rdf.write.nested_subjects import Statements
from reconcile.rdf.write.trees import FIRST, REST, TYPE

_KEY, _GENRE, _SUBJECT, _AGENT = map(term, ("bflc:marcKey", "bf:genreForm", "bf:subject", "bf:agent"))
_LOOKED_UP = re.compile(r"id\.loc\.gov/(?!vocabulary/)|id\.worldcat\.org/fast/|d-nb\.info/gnd/")
_NAME_TAGS = {
    "bf:Family": "1003 ",
    "bf:Meeting": "1112 ",
    "bf:Jurisdiction": "1101 ",
    "bf:Organization": "1102 ",
    "bf:Person": "1001 ",
}
_TERM_TAGS = {"bf:GenreForm": "155  ", "bf:Place": "151  ", "madsrdf:Geographic": "151  ", "bf:Temporal": "148  "}
_SUBDIVISIONS = {"madsrdf:GenreForm": "v", "madsrdf:Temporal": "y", "madsrdf:Geographic": "z"}


def with_keys(statements: Statements) -> Statements:
    """Return a description in which every such heading has a `bflc:marcKey`, if it has any text to make one from."""
    keyed = []
    for predicate, node, below in statements:
        needs_key = node[0] == "<" and _LOOKED_UP.search(node) and not _text(below, "bflc:marcKey")
        key = _key(predicate, below) if needs_key else ""
        keyed.append((predicate, node, (*with_keys(below), *([(_KEY, literal(key), ())] if key else []))))
    return tuple(keyed)


def _key(predicate: str, heading: Statements) -> str:
    if _of_class(heading, {"bf:Hub": "hub"}):
        return _hub_key(heading)
    if predicate == _AGENT or (predicate == _SUBJECT and _of_class(heading, _NAME_TAGS)):
        return _name_key(heading)
    return _term_key(predicate, heading) if predicate in (_GENRE, _SUBJECT) else ""


def _name_key(agent: Statements) -> str:
    """Return the key that an older converter gave, or else one with the whole label in `$a`."""
    label = _text(agent, vocabulary.LABELS)
    spelled = f"{_of_class(agent, _NAME_TAGS) or '1001 '}$a{label.replace('--', '$x')}" if label else ""
    return _text(agent, vocabulary.NAME_MARC_KEYS) or spelled


def _hub_key(hub: Statements) -> str:
    title = _text(_below(hub, term("bf:title")), "bf:mainTitle rdfs:label")
    name = _name_key(_below(_below(hub, term("bf:contribution")), _AGENT))
    if title and name:
        return re.sub(r"\$[te0-9].*", "", name) + f"$t{title}"
    return f"1300 $a{text}" if (text := title or _text(hub, vocabulary.LABELS)) else ""


def _term_key(predicate: str, heading: Statements) -> str:
    if not (label := _text(heading, vocabulary.LABELS)):
        return ""
    (first, main), *others = _components(heading) or [((), text) for text in label.split("--")]
    tags = _NAME_TAGS | _TERM_TAGS
    tag = "155  " if predicate == _GENRE else _of_class(first, tags) or _of_class(heading, tags) or "150  "
    return f"{tag}$a{main}" + "".join(f"${_of_class(part, _SUBDIVISIONS) or 'x'}{text}" for part, text in others)


def _components(heading: Statements) -> list[tuple[Statements, str]]:
    """Return each part of a subdivided heading with its label, if all have one."""
    parts, cell = [], _below(heading, term("madsrdf:componentList"))
    while cell:
        parts.append((part := _below(cell, FIRST), _text(part, vocabulary.LABELS)))
        cell = _below(cell, REST)
    return parts if all(label for _, label in parts) else []


def _of_class(node: Statements, by_class: dict[str, str]) -> str:
    """Return the value for the first of these classes that the node has."""
    classes = {name for p, name, _ in node if p == TYPE}
    return next((found for name, found in by_class.items() if term(name) in classes), "")


def _text(node: Statements, properties: str) -> str:
    wanted = map(term, properties.split())
    return next((value(text) for one in wanted for p, text, _ in node if p == one and text[0] == '"'), "")


def _below(node: Statements, predicate: str) -> Statements:
    return next((below for p, _, below in node if p == predicate), ())
