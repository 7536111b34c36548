"""The catalogue's graph: the shared entities in the default graph, and each member's statements in its own."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from itertools import chain
from pathlib import Path
from urllib.parse import quote

from duckdb import DuckDBPyConnection

from clustering.records import Agent, Kind
from reconcile.catalogue.loading import graph_of
from reconcile.catalogue.pruning import list_nodes
from reconcile.catalogue.published import QUADS, Contents
from reconcile.model.resolution import Entity, Resolution
from reconcile.rdf.syntax import Syntax
from reconcile.rdf.terms import literal, term
from reconcile.rdf.write.graph import write_graph
from reconcile.rewrite.statements import LABEL, TYPE, Statement
from reconcile.store.sql import create_table, exactly, sql_path
from sources.identifiers import recognise
from sources.progress import Progress

_SKOS_XL = "<http://www.w3.org/2008/05/skos-xl#{}>"
_CLASSES = {Kind.SUBJECT: "skos:Concept", Kind.GENRE: "bf:GenreForm"}


def store_quads(db: DuckDBPyConnection, resolution: Resolution, contents: Contents, build: Path) -> None:
    """Join what `rewrite` left to the catalogue's own statements."""
    shared = ((*statement, "") for statement in _shared(resolution, contents))
    create_table(db, "catalogued", dict.fromkeys("spog", str), chain(shared, _holdings(contents)))
    # An authority's URI is not ours to call replaced, so its notes hang on a node of the catalogue's.
    list_nodes(db, "authority_nodes", _authority_nodes(resolution, contents.base_uri))
    db.sql(_QUADS.format(prefix=sql_path(f"<{contents.base_uri}mention/"))).write_parquet(str(build / QUADS))


def write_catalogue_graph(
    db: DuckDBPyConnection, build: Path, entities: Sequence[Entity], target: Path, syntax: Syntax, scratch: Path,
    executor: Executor | None, progress: Progress,
) -> None:  # fmt: skip
    """A syntax without named graphs gets all the statements in one."""
    quads = db.read_parquet(exactly(build / QUADS), hive_partitioning=False)
    quads.select("*" if syntax.holds_graphs else "s, p, o, '' AS g").create_view("catalogue")
    create_table(db, "entities", {"s": str}, ((f"<{entity.uri}>",) for entity in entities))
    write_graph(db, "catalogue", target, syntax, scratch, executor, progress, "entities")


def _authority_nodes(resolution: Resolution, base: str) -> Iterator[str]:
    for mention in resolution.mentions:
        node, record = mention.node, mention.record
        if node[0] == "<" and not node.startswith(f"<{base}"):
            uri = node[1:-1]
            if recognise(uri) or any(uri.endswith(identifier.value) for identifier in record.identifiers):
                yield node


def _shared(resolution: Resolution, contents: Contents) -> Iterator[Statement]:
    base = contents.base_uri
    for member in contents.members:
        node = _member(base, member.id)
        yield from ((node, TYPE, term(name)) for name in ("bf:Agent", "bf:Organization"))
        yield node, LABEL, literal(member.name)
        yield node, term("bf:code"), literal(member.id)
        yield graph_of(base, member.id), term("prov:wasAttributedTo"), node
    for number, entity in enumerate(resolution.entities):
        yield from _entity(entity)
        for place, form in enumerate(contents.forms.get(entity.uri, ())):
            node = f"_:form{number}x{place}"
            yield f"<{entity.uri}>", _SKOS_XL.format("prefLabel" if form.text == entity.label else "altLabel"), node
            yield node, _SKOS_XL.format("literalForm"), literal(form.text)
            yield from ((node, term("bf:assigner"), _member(base, member)) for member in form.members)
    for old, current in contents.redirects.items():
        yield f"<{old}>", term("dcterms:isReplacedBy"), f"<{current}>"
    for old in (*contents.redirects, *contents.withdrawn):
        yield f"<{old}>", term("owl:deprecated"), literal("true", "xsd:boolean")


def _entity(entity: Entity) -> Iterator[Statement]:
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


def _holdings(contents: Contents) -> Iterator[tuple[str, str, str, str]]:
    base = contents.base_uri
    for number, held in enumerate(contents.held):
        member, record, call_number, url = held.holding
        node, id, mark = f"<{base}holding/{member}/{quote(record, safe='')}>", f"_:id{number}", f"_:mark{number}"
        said = [
            (node, TYPE, term("bf:Item")),
            (node, term("bf:heldBy"), _member(base, member)),
            (node, term("bf:identifiedBy"), id),
            (id, TYPE, term("bf:Local")),
            (id, term("rdf:value"), literal(record)),
        ]
        if held.instance:
            said += [
                (node, term("bf:itemOf"), f"<{held.instance}>"),
                (f"<{held.instance}>", term("bf:hasItem"), node),
            ]
        if call_number:
            said += [(node, term("bf:shelfMark"), mark), (mark, TYPE, term("bf:ShelfMark"))]
            said += [(mark, LABEL, literal(call_number))]
        if url:
            said += [(node, term("rdfs:seeAlso"), f"<{url}>")]
        yield from ((*statement, graph_of(base, member)) for statement in said)


def _member(base: str, id: str) -> str:
    return f"<{base}member/{id}>"


_QUADS = """
WITH holders AS (SELECT node, {prefix} || md5(node)[:20] || '>' AS holder FROM authority_nodes)
SELECT coalesce(holder, s) AS s, p, o, g FROM (FROM enriched UNION ALL FROM provenance) LEFT JOIN holders ON s = node
UNION ALL FROM catalogued
"""
