"""Stores a catalogue's graph: the shared entities in the default graph, and each member's statements in its own."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from urllib.parse import quote

from duckdb import DuckDBPyConnection

from clustering.records import Agent, Kind
from reconcile.catalogue.loading import graph_of
from reconcile.catalogue.pruning import create_node_table
from reconcile.catalogue.published import QUADS, BuildContents
from reconcile.model.resolution import Entity, Resolution
from reconcile.rdf.terms import literal, term
from reconcile.rewrite.statements import LABEL, TYPE, Statement
from reconcile.store.sql import create_table, sql_path
from sources.identifiers import recognise

_SKOS_XL = "<http://www.w3.org/2008/05/skos-xl#{}>"
_CLASSES = {Kind.SUBJECT: "skos:Concept", Kind.GENRE: "bf:GenreForm"}


def store_quads(db: DuckDBPyConnection, resolution: Resolution, contents: BuildContents, build: Path) -> None:
    """Store all the catalogue's statements in a build's folder: those that `rewrite` left, and its own."""
    shared = ((*statement, "") for statement in _shared_statements(resolution, contents))
    create_table(db, "catalogued", dict.fromkeys("spog", str), chain(shared, _holding_quads(contents)))
    # An authority's URI is not ours to call replaced, so its notes hang on a node of the catalogue's.
    create_node_table(db, "authority_nodes", _authority_nodes(resolution, contents.base_uri))
    db.sql(_QUADS.format(prefix=sql_path(f"<{contents.base_uri}mention/"))).write_parquet(str(build / QUADS))


def _authority_nodes(resolution: Resolution, base: str) -> Iterator[str]:
    """Yield the mentions' nodes that are the URIs of authorities."""
    for mention in resolution.mentions:
        node, record = mention.node, mention.record
        if node[0] == "<" and not node.startswith(f"<{base}"):
            uri = node[1:-1]
            if recognise(uri) or any(uri.endswith(identifier.value) for identifier in record.identifiers):
                yield node


def _shared_statements(resolution: Resolution, contents: BuildContents) -> Iterator[Statement]:
    """Yield what the default graph says of the members, the entities and the retired identifiers."""
    base = contents.base_uri
    for member in contents.members:
        node = _member_node(base, member.id)
        yield from ((node, TYPE, term(name)) for name in ("bf:Agent", "bf:Organization"))
        yield node, LABEL, literal(member.name)
        yield node, term("bf:code"), literal(member.id)
        yield graph_of(base, member.id), term("prov:wasAttributedTo"), node
    for number, entity in enumerate(resolution.entities):
        yield from _entity_statements(entity)
        yield from _form_statements(entity, number, contents)
    for old, current in contents.redirects.items():
        yield f"<{old}>", term("dcterms:isReplacedBy"), f"<{current}>"
    for old in (*contents.redirects, *contents.withdrawn):
        yield f"<{old}>", term("owl:deprecated"), literal("true", "xsd:boolean")


def _form_statements(entity: Entity, number: int, contents: BuildContents) -> Iterator[Statement]:
    """Yield a SKOS-XL label for each form of an entity's name. `number` makes the blank nodes unique."""
    for position, form in enumerate(contents.forms.get(entity.uri, ())):
        node = f"_:form{number}x{position}"
        yield f"<{entity.uri}>", _SKOS_XL.format("prefLabel" if form.text == entity.label else "altLabel"), node
        yield node, _SKOS_XL.format("literalForm"), literal(form.text)
        yield from ((node, term("bf:assigner"), _member_node(contents.base_uri, member)) for member in form.members)


def _entity_statements(entity: Entity) -> Iterator[Statement]:
    node = f"<{entity.uri}>"
    yield node, TYPE, term(_CLASSES.get(entity.kind) or f"bf:{entity.kind.capitalize()}")
    if isinstance(entity.record, Agent):
        yield node, TYPE, term("bf:Agent")
    if entity.label:
        yield node, term("skos:prefLabel"), literal(entity.label)
    if entity.opus == entity.uri:
        yield node, TYPE, term("svde:Opus")
    elif entity.opus and entity.kind is Kind.WORK:
        yield f"<{entity.opus}>", term("svde:hasExpression"), node


def _holding_quads(contents: BuildContents) -> Iterator[tuple[str, str, str, str]]:
    """Yield a `bf:Item` for each record, in its member's graph."""
    base = contents.base_uri
    for number, held in enumerate(contents.held):
        member, record, call_number, url = held.holding
        node, id, mark = f"<{base}holding/{member}/{quote(record, safe='')}>", f"_:id{number}", f"_:mark{number}"
        statements = [
            (node, TYPE, term("bf:Item")),
            (node, term("bf:heldBy"), _member_node(base, member)),
            (node, term("bf:identifiedBy"), id),
            (id, TYPE, term("bf:Local")),
            (id, term("rdf:value"), literal(record)),
        ]
        if held.instance:
            statements += [
                (node, term("bf:itemOf"), f"<{held.instance}>"),
                (f"<{held.instance}>", term("bf:hasItem"), node),
            ]
        if call_number:
            statements += [(node, term("bf:shelfMark"), mark), (mark, TYPE, term("bf:ShelfMark"))]
            statements += [(mark, LABEL, literal(call_number))]
        if url:
            statements += [(node, term("rdfs:seeAlso"), f"<{url}>")]
        yield from ((*statement, graph_of(base, member)) for statement in statements)


def _member_node(base: str, id: str) -> str:
    return f"<{base}member/{id}>"


_QUADS = """
WITH holders AS (SELECT node, {prefix} || md5(node)[:20] || '>' AS holder FROM authority_nodes)
SELECT coalesce(holder, s) AS s, p, o, g FROM (FROM enriched UNION ALL FROM provenance) LEFT JOIN holders ON s = node
UNION ALL FROM catalogued
"""
