"""The guarantees of a run, on generated catalogues, with rdflib as the independent reader of the output."""

import errno
import random
import re
import tempfile
from collections import defaultdict
from pathlib import Path

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import XSD, Graph, Literal, URIRef

import reconcile
from reconcile.output import files as outputs
from reconcile.store import workspace
from tests.reconcile.graphs import difference, quads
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


@settings(max_examples=8)
@given(catalogues, odd_literals, st.booleans(), st.sampled_from([None, "provenance.ttl"]))
def test_nothing_is_lost(books, odd, merge_instances, provenance):
    before = catalogue(books)
    before.add((URIRef("http://example.org/r0#Work"), BF.originDate, Literal(odd[0], datatype=odd[1])))
    before.serialize("in.nt", "nt", encoding="utf-8")
    options = {"offline": True, "authorities": AUTHORITIES, "merge_instances": merge_instances}
    reconcile.enrich("in.nt", output="out.ttl", provenance=provenance, **options)
    reconcile.revert("out.ttl", provenance=provenance, output="back.nt")
    assert difference(quads("in.nt"), quads("back.nt")) == ([], [])


@settings(max_examples=8)
@given(catalogues, st.integers(), st.sampled_from([("turtle", ".ttl"), ("xml", ".rdf"), ("json-ld", ".jsonld")]))
def test_order_and_syntax_change_no_cluster_and_no_uri(books, seed, syntax):
    graph = catalogue(books)
    lines = sorted(graph.serialize(format="nt").splitlines(keepends=True))
    random.Random(seed).shuffle(lines)
    shuffled, _ = enrich("".join(lines), merge_instances=True)
    restated, _ = enrich(graph.serialize(format=syntax[0]), syntax[1], merge_instances=True)
    assert shuffled.drop(columns="file").equals(restated.drop(columns="file"))


@settings(max_examples=8)
@given(catalogues, catalogues, st.booleans())
def test_enriching_an_output_beside_new_records_is_enriching_them_all(old, new, merge_instances):
    catalogue(old).serialize("x.ttl")
    catalogue(new, base="http://example.org/new/").serialize("y.ttl")
    options = {"offline": True, "authorities": AUTHORITIES, "merge_instances": merge_instances}
    reconcile.enrich("x.ttl", output="once.ttl", **options)
    again, at_once = (reconcile.enrich([first, "y.ttl"], **options).mapping for first in ("once.ttl", "x.ttl"))
    assert again.drop(columns="file").equals(at_once.drop(columns="file"))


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
        [(outputs, "write_graph"), (outputs, "write_mapping"), (outputs, "write_sheet"), (workspace, "copy_tables")]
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
