"""The guarantees of a run, on generated catalogues, with rdflib as the independent reader of the output."""

import errno
import random
import re
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import DCTERMS, RDFS, SKOS, XSD, BNode, Graph, Literal, URIRef

import reconcile
from reconcile.output import files as outputs
from reconcile.store import workspace
from tests.reconcile.records import BF, BFLC, DIALECTS, Book, catalogue

AUTHORITIES = Path(__file__).parents[2] / "examples" / "authorities.ttl"
AUTHORS = [
    "$aMelville, Herman,$d1819-1891.",
    "$aMelville, Herman.",
    "$aMelville, H.$q(Herman),$d1819-",
    "$aDumas, Alexandre,$d1802-1870.",
    "$aDumas, Alexandre,$d1824-1895.",
    "$aDumas, Alexandre.",
    "$aDumas, Alexandre,$d1802-",
    "$aSmith, John.",
    "$aSmith, John,$d1901-1950.",
    "$aSmith, John,$d1901-1977.",
    "$aSzymborska, Wisława.",
]
books = st.builds(
    Book,
    author=st.sampled_from(AUTHORS),
    title=st.sampled_from(["Moby Dick", "Moby-Dick", "La tulipe noire", "Poems", 'The "salt" marshes \\ fens']),
    language=st.sampled_from(["eng", "fre"]),
    year=st.sampled_from([1960, 1990]),
    subject=st.sampled_from(["", "Whaling--Fiction.", "Tulips"]),
    uniform_title=st.sampled_from(["", "", "Moby Dick", "Moby Dick. French"]),
    dialect=st.sampled_from(DIALECTS),
)
catalogues = st.lists(books, min_size=2, max_size=9)
odd_literals = st.sampled_from([("01", XSD.integer), ("19uu", XSD.date), ("a\tb\nc\u2028", None), ("", None)])


@pytest.fixture(autouse=True)
def exact_literals(monkeypatch):
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)


def enrich(text, suffix=".nt", **options):
    folder = Path(tempfile.mkdtemp(dir="."))
    (folder / f"in{suffix}").write_text(text, encoding="utf-8")
    result = reconcile.enrich(
        folder / f"in{suffix}", output=folder / "out.ttl", offline=True, authorities=AUTHORITIES, **options
    )
    assert (folder / f"in{suffix}").read_text(encoding="utf-8") == text
    return result.mapping, Graph().parse(folder / "out.ttl")


def paths(graph, node, rename=lambda node: node):
    """Every way from a node, through blank nodes, to a URI or a literal."""
    for predicate, value in graph.predicate_objects(node):
        if isinstance(value, BNode) and rename(value) is value:
            yield from ((predicate, *rest) for rest in paths(graph, value, rename))
        else:
            yield predicate, rename(value)


def all_paths(graph):
    return sorted(
        (node, *path) for node in set(graph.subjects()) if isinstance(node, URIRef) for path in paths(graph, node)
    )


def allowed_places(node, entity, predicate, instance):
    """The subjects and predicates under which a statement about a node may stand in the output."""
    places = [(entity, predicate)]
    if predicate == RDFS.label:
        places.append((entity, SKOS.altLabel))
    elif predicate in (BFLC.marcKey, BFLC.name00MarcKey, BFLC.name00MatchKey, BF.source):
        places.append((node, predicate))
    elif predicate == BF.adminMetadata:
        places.append((instance, predicate))
    return places


@settings(max_examples=12)
@given(catalogues, odd_literals, st.booleans())
def test_nothing_is_lost(books, odd, merge_instances):
    before = catalogue(books)
    before.add((URIRef("http://example.org/r0#Work"), BF.originDate, Literal(odd[0], datatype=odd[1])))
    mapping, after = enrich(before.serialize(format="nt"), merge_instances=merge_instances)
    became = {URIRef(row.local_uri): URIRef(row.uri) for row in mapping.itertuples() if row.local_uri[0] != "_"}
    for agent in before.subjects(predicate=RDFS.label):
        if isinstance(agent, BNode):
            work = before.value(predicate=BF.contribution, object=before.value(predicate=BF.agent, object=agent))
            row = mapping[(mapping.kind == "person") & mapping.local_uri.str.startswith("_:")]
            (uri,) = set(row[row.record == re.search(r"/(r\d+)#", work)[1]].uri)
            became |= {} if uri.startswith("_:") else {agent: URIRef(uri)}

    for node in {*became, *(subject for subject in before.subjects() if isinstance(subject, URIRef))}:
        entity = became.get(node, node)
        for predicate, *rest in paths(before, node, lambda node: became.get(node, node)):
            places = allowed_places(node, entity, predicate, became.get(before.value(node, BF.hasInstance)))
            assert any((where, *rest) in set(paths(after, place)) for place, where in places), (node, predicate, rest)
        if entity != node and isinstance(node, URIRef):
            assert (node, DCTERMS.isReplacedBy, entity) in after


@settings(max_examples=8)
@given(catalogues, st.integers(), st.sampled_from([("turtle", ".ttl"), ("xml", ".rdf"), ("json-ld", ".jsonld")]))
def test_order_and_syntax_change_no_cluster_and_no_uri(books, seed, syntax):
    graph = catalogue(books)
    lines = sorted(graph.serialize(format="nt").splitlines(keepends=True))
    random.Random(seed).shuffle(lines)
    shuffled, _ = enrich("".join(lines), merge_instances=True)
    restated, _ = enrich(graph.serialize(format=syntax[0]), syntax[1], merge_instances=True)
    assert shuffled.drop(columns="file").equals(restated.drop(columns="file"))


@settings(max_examples=12)
@given(catalogues)
def test_enriching_again_splits_nothing_and_repeats_no_note(books):
    first_mapping, first = enrich(catalogue(books).serialize(format="nt"))
    second_mapping, second = enrich(first.serialize(format="nt"))
    replaced = set(first.subjects(DCTERMS.isReplacedBy))
    assert replaced.isdisjoint(map(URIRef, second_mapping.local_uri))
    assert {uri for uri in first_mapping.uri if uri[0] != "_"} <= set(second_mapping.local_uri)
    for node in replaced:
        assert len(list(second.objects(node, BF.note))) == len(list(first.objects(node, BF.note))) == 1


@settings(max_examples=8)
@given(st.lists(books.filter(lambda book: "1819-1891" in book.author or "1802-1870" in book.author), min_size=2))
def test_enriching_again_changes_no_statement_where_every_author_is_linked(books):
    books = [replace(book, uniform_title="") for book in books[:9]]
    _, first = enrich(catalogue(books).serialize(format="nt"))
    _, second = enrich(first.serialize(format="nt"))
    assert all_paths(second) == all_paths(first)


def test_an_opus_that_its_title_does_not_find_again_is_not_minted_again():
    uniform = "Gedichte Auswahl englisch und deutsch 1970"
    graph = catalogue([Book("$aMelville, Herman,$d1819-1891.", "Gedichte", uniform_title=uniform)])
    key = Literal("24010$aGedichte$gAuswahl$genglisch und deutsch$f1970")
    graph.add((graph.value(None, BF.mainTitle, Literal(uniform)), BFLC.title40MarcKey, key))
    first = reconcile.enrich(graph, offline=True)
    (opus,) = set(first.mapping.opus_uri) - {""}
    assert set(reconcile.enrich(first.graph, offline=True).mapping.opus_uri) - {""} == {opus}


def test_enriching_the_example_again_changes_no_byte(examples):
    options = {"offline": True, "authorities": examples / "authorities.ttl"}
    reconcile.enrich(examples / "graph.ttl", output="once.ttl", **options)
    reconcile.enrich("once.ttl", output="twice.ttl", **options)
    assert Path("twice.ttl").read_text(encoding="utf-8") == Path("once.ttl").read_text(encoding="utf-8")


@settings(max_examples=15)
@given(st.lists(books.filter(lambda book: "Dumas" in book.author or "Smith" in book.author), min_size=3, max_size=10))
def test_no_cluster_holds_a_contradiction(books):
    mapping, _ = enrich(catalogue(books).serialize(format="nt"))
    seen = defaultdict(set)
    for row in mapping[mapping.kind == "person"].itertuples():
        seen[row.uri, "birth"].update(re.findall(r"(\d{4})-", row.label))
        seen[row.uri, "death"].update(re.findall(r"-(\d{4})", row.label))
    for row in mapping[mapping.kind == "work"].itertuples():
        seen[row.uri, "language"].add(books[int(row.record[1:])].language)
    assert max(map(len, seen.values())) == 1


def test_undated_name_joins_neither_of_two_namesakes():
    books = [Book(AUTHORS[3], "La tulipe noire"), Book(AUTHORS[4], "Le demi-monde"), Book(AUTHORS[5], "Pages choisies")]
    mapping, _ = enrich(catalogue(books).serialize(format="nt"))
    persons = mapping[mapping.kind == "person"].set_index("record")
    assert persons.uri.is_unique
    assert (persons.status["r2"], persons.authority_uris["r2"]) == ("review", "")


@settings(max_examples=10)
@given(
    st.sampled_from(
        [(outputs, "write_graph"), (outputs, "write_table"), (outputs, "write_sheet"), (workspace, "save_resolution")]
    ),
    st.sampled_from([KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device"), MemoryError()]),
)
def test_a_failure_while_writing_leaves_the_old_files_whole(stage, fault):
    folder = Path(tempfile.mkdtemp(dir="."))
    files = {"output": folder / "out.ttl", "mapping": folder / "mapping.csv", "review": folder / "review.csv"}
    reconcile.enrich(catalogue([Book(AUTHORS[0], "Typee")]), offline=True, **files)
    old = {path: path.read_bytes() for path in folder.iterdir()}
    write = getattr(*stage)

    def write_then_fail(*arguments):
        write(*arguments)
        raise fault

    with pytest.MonkeyPatch.context() as patch, pytest.raises((type(fault), reconcile.ReconcileError)):
        patch.setattr(*stage, write_then_fail)
        reconcile.enrich(catalogue([Book(author, "Poems") for author in AUTHORS]), offline=True, **files)
    assert {path: path.read_bytes() for path in folder.iterdir()} == old
