"""Picks out one record's statements, where it shares nodes with others.

The converter makes a `$0` or a `$1` the URI of a heading's node. Every record with that URI then adds its own labels,
keys and agents to the one node, and the graph does not say which added what.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from clustering.text.folding import fold
from reconcile.model.mentions import Mention
from reconcile.rdf.terms import value
from reconcile.web.graph.statements import DEEPEST, Descriptions
from reconcile.web.marc import MarcField, fields_of
from reconcile.web.run_index import RecordId, RunIndex


class OwnStatements(NamedTuple):
    """What one record said."""

    descriptions: Descriptions
    foreign: set[str]
    """The nodes of other records, to which only a shared node led."""
    unattributed: Counter[str]
    """For each shared node, how many statements were left out because they could be any record's."""


def own_statements(index: RunIndex, id: RecordId, marc: str, descriptions: Descriptions) -> OwnStatements:
    """Return the descriptions without what other records added to them."""
    mentions = [index.mentions[at] for at in index.records[id]]
    # A record with two numbers shares nothing by that alone.
    numbers = _records(index.mentions[index.own_work[id]]) if id in index.own_work else set()
    shared = {one.node for one in mentions if len(_records(one)) > 1 and not _records(one) <= numbers}
    documents = {_document(one.node) for one in mentions if one.node not in shared}
    foreign = {node for node in shared if "#" in node and _document(node) not in documents}
    own, unattributed = dict(descriptions), Counter[str]()
    for node in shared - foreign:
        own[node], unattributed[node] = _attribute(descriptions, node, foreign, _words_citing(marc, node))
    return OwnStatements(own, foreign | _unreached(own, shared), unattributed)


def _records(mention: Mention) -> set[tuple[str, str]]:
    return {(key.member, key.record) for key in mention.keys}


def _attribute(
    descriptions: Descriptions, node: str, foreign: set[str], fields: list[set[str]]
) -> tuple[list[tuple[str, str]], int]:
    """Return the record's statements about a shared node, and the number of those that cannot be told."""
    by_predicate: dict[str, dict[frozenset[str], str]] = defaultdict(dict)
    for predicate, one in descriptions.get(node, ()):
        leaves = frozenset(_leaves(descriptions, one, DEEPEST))
        if leaves.isdisjoint(foreign) and (not fields or _is_in_a_field(leaves, fields)):
            by_predicate[predicate][leaves] = one
    own, unknown = [], 0
    for predicate, objects in by_predicate.items():
        has_text = any(leaf[0] == '"' for leaves in objects for leaf in leaves)
        if has_text and len(objects) > 1 and not fields:
            unknown += len(objects)
        else:
            own += [(predicate, one) for one in _fullest(objects)]
    return own, unknown


def _fullest(objects: dict[frozenset[str], str]) -> list[str]:
    """Leave out each text whose words are all in another: "Verne, Jules" fits a field that has his dates too."""
    words = {one: _words(leaves) for leaves, one in objects.items()}
    return [one for one, own in words.items() if not own or not any(own < other for other in words.values())]


def _words_citing(marc: str, node: str) -> list[set[str]]:
    """Return the words of each field that cites a node's URI, and of each 880 that is linked to one of those."""
    fields = fields_of(marc)
    # A uniform title (240) has its name from the main entry.
    name = [text for one in fields if one.tag[0] == "1" for text in chain(*one.subfields)]
    texts = ([*chain(*one.subfields), *name * (one.tag == "240")] for one in _citing(fields, node) or fields)
    return [set(fold(" ".join(some)).split()) for some in texts]


def _citing(fields: list[MarcField], node: str) -> list[MarcField]:
    number = value(node).rstrip("/").rpartition("/")[2].removesuffix("-Agent").removesuffix("-Hub")
    citing = [one for one in fields if any(code in ("$0", "$1") and number in text for code, text in one.subfields)]
    links = {f"{one.tag}-{text[4:6]}" for one in citing for code, text in one.subfields if code == "$6"}
    return citing + [one for one in fields if any(code == "$6" and text[:6] in links for code, text in one.subfields)]


def _is_in_a_field(leaves: frozenset[str], fields: list[set[str]]) -> bool:
    words = _words(leaves)
    return any(words <= field for field in fields)


def _words(leaves: frozenset[str]) -> set[str]:
    """Return the words of the literals. A MARC key's tag and indicators are left off, and its codes set apart."""
    texts = (value(leaf) for leaf in leaves if leaf[0] == '"')
    parts = (part for text in texts for part in (_subfields(text) if text[5:6] == "$" else [text]))
    return set(fold(" ".join(parts)).split())


def _subfields(key: str) -> Iterator[str]:
    for subfield in key[6:].split("$"):
        yield from (subfield[:1], subfield[1:])


def _leaves(descriptions: Descriptions, node: str, depth: int) -> Iterator[str]:
    """Yield the URIs and literals that hang on a blank node, or else the node itself."""
    level, seen = {node}, {node}
    for _ in range(depth):
        yield from (one for one in level if one[0] != "_")
        level = {one for blank in level if blank[0] == "_" for _, one in descriptions.get(blank, ())} - seen
        seen |= level


def _unreached(descriptions: Descriptions, shared: set[str]) -> set[str]:
    """Return the shared nodes to which none of the record's own statements leads."""
    level = {node for node in descriptions if node[0] == "<" and node not in shared}
    seen = set(level)
    while level := {one for node in level for _, one in descriptions.get(node, ())} - seen:
        seen |= level
    return shared - seen if seen else set()


def _document(node: str) -> str:
    return node.partition("#")[0].rstrip(">")
