"""The three libraries, as a user builds, exports and reviews them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pyarrow.parquet as pq
import pyoxigraph as ox
import pytest

from reconcile.catalogue import open_catalogue
from reconcile.rdf.terms import PREFIXES

BASE = "https://id.example.org/"
NOVEL = "Verne, Jules, 1828-1905. Tour du monde en quatre-vingts jours"


def select(store, query, **options):
    return sorted(tuple(term.value for term in row) for row in store.query(query, prefixes=PREFIXES, **options))


def test_the_graph_and_the_tables_say_who_holds_what(example, cli):
    built = json.loads(cli("catalogue", "build", "--offline", "--json", "--jobs", "1").out)
    assert built["records"] == {"harbour": 5, "riviere": 4, "fjord": 5}
    formats = (word for name in ("nquads", "turtle", "csv", "parquet") for word in ("--format", name))
    assert cli("catalogue", "export", *formats).code == 0
    store, flat = ox.Store(), ox.Store()
    store.load(path="export/catalogue.nq")
    flat.load(path="export/catalogue.ttl")

    held = f"""SELECT DISTINCT ?language ?library {{ ?opus a svde:Opus ; skos:prefLabel "{NOVEL}" ;
        svde:hasExpression ?work . ?work bf:language ?language . ?item bf:itemOf/bf:instanceOf ?work ;
        bf:heldBy/bf:code ?library }}"""
    found = select(store, held, use_default_graph_as_union=True)
    assert found == select(flat, held)
    assert [(language[-3:], library) for language, library in found] == [
        ("eng", "harbour"), ("fre", "harbour"), ("fre", "riviere"), ("ger", "fjord"), ("nor", "fjord"),
    ]  # fmt: skip
    extents = "SELECT ?g ?n { GRAPH ?g { ?x bf:extent/rdfs:label ?n FILTER STRSTARTS(?n, '217') } }"
    assert select(store, extents) == [(f"{BASE}graph/harbour", "217 pages"), (f"{BASE}graph/riviere", "217 p.")]
    forms = """PREFIX xl: <http://www.w3.org/2008/05/skos-xl#> SELECT ?form ?library {
        ?agent owl:sameAs <http://www.wikidata.org/entity/Q4985> ;
        xl:prefLabel|xl:altLabel [ xl:literalForm ?form ; bf:assigner/bf:code ?library ] }"""
    assert select(store, forms) == [("Melville, Herman", "fjord"), ("Melville, Herman, 1819-1891", "harbour")]
    marks = (
        "SELECT ?mark ?url { ?x bf:identifiedBy/rdf:value 'R1' ; bf:shelfMark/rdfs:label ?mark ; rdfs:seeAlso ?url }"
    )
    assert select(flat, marks) == [("R VER t", "https://riviere.example.org/notice?id=R1")]

    harbour, riviere = (
        {row["record"]: row for row in example.table(f"export/mappings/{member}.csv")}
        for member in ("harbour", "riviere")
    )
    assert list(riviere) == ["R1", "R2", "R4", "R5"]
    assert harbour["2"]["instance_uri"] == riviere["R1"]["instance_uri"] != riviere["R5"]["instance_uri"]
    assert harbour["2"]["work_uri"] == riviere["R5"]["work_uri"] != harbour["1"]["work_uri"]
    assert harbour["1"]["opus_uri"] == riviere["R1"]["opus_uri"] != ""
    assert riviere["R1"]["agent_uris"] in harbour["1"]["agent_uris"].split()
    overlap = pq.read_table("export/overlap.parquet").to_pylist()
    assert {"level": "instance", "library": "harbour", "titles": 5, "shared": 2, "alone": 3} in overlap
    pairs = [list(row.values()) for row in example.table("export/overlap-pairs.csv")]
    assert ["opus", "harbour", "fjord", "3"] in pairs and ["instance", "riviere", "fjord", "0"] in pairs


def test_a_judged_sheet_merges_two_identifiers_and_a_decision_splits_them_again(example, cli):
    example.build()
    (row,) = example.table("review.csv")
    assert {row["libraries"], row["candidate_libraries"]} == {"harbour", "riviere"}
    older, younger = sorted((row["local_uri"], row["candidate_uri"]), key=lambda uri: int(uri.rpartition("/")[2]))
    sheet = Path("review.csv")
    sheet.write_text(sheet.read_text(encoding="utf-8").replace(f",,{row['score']},", f",yes,{row['score']},", 1))
    assert "review import" in cli("catalogue", "build", "--offline", "--force").err
    assert cli("review", "import", sheet).code == 0
    assert example.build().redirects == {younger: older}
    assert f"<{younger}> <http://purl.org/dc/terms/isReplacedBy> <{older}> ." in example.quads()
    explained = cli("explain", younger).out
    assert explained.startswith(f"{younger} was merged into {older}.") and f"in the output: {older}" in explained
    assert "They are one entity" in cli("explain", older, f"<{younger}>").out
    refused = cli("review", "decide", "no-authority", younger)
    assert refused.code == 2 and f"was merged into {older}" in refused.err

    assert cli("review", "decide", "split", "Lacombe, Aurèle [R4]", "--overrule").code == 0
    assert example.build().redirects == {}
    assert (example.uris(row["heading"]), example.uris(row["candidate"])) == (
        [row["local_uri"]],
        [row["candidate_uri"]],
    )
    changes = {(row["change"], row["uri"], row["new_uri"]) for row in example.table("registry/changes-0003.csv")}
    assert changes >= {("split", older, younger), ("restored", younger, "")}


def test_explain_says_that_an_identifier_was_withdrawn(consortium, cli):
    consortium.add_file("north/records.ttl", consortium.record("1", "Quarrie, Ebenezer", "Peat"))
    consortium.build()
    (gone,) = consortium.uris("Quarrie, Ebenezer")
    consortium.add_file("north/records.ttl", consortium.record("2", "Taylor, Mary", "Wading birds"))
    consortium.build()
    assert f"{gone} was withdrawn" in cli("explain", gone).err
    assert "from a catalogue's export" in cli("explain", f"{gone}999").err


@pytest.mark.parametrize(("format", "has_graph"), [("csv", False), ("turtle", True)])
def test_export_advises_a_triple_store_only_if_it_wrote_a_graph(example, cli, format, has_graph):
    example.build()
    assert ("triple store" in cli("catalogue", "export", "--format", format).out) is has_graph


def test_export_before_a_build_says_what_to_do(example, cli):
    run = cli("catalogue", "export")
    assert run.code == 1 and "catalogue build" in run.err and not Path("export").exists()


def test_the_tables_do_not_depend_on_the_process_that_built_them(example):
    script = "from reconcile.catalogue import *; build_catalogue('catalogue.toml', offline=True, force=True)"
    orders = []
    for seed in "12":
        subprocess.run([sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed}, check=True)
        orders.append(list(open_catalogue("catalogue.toml").forms.items()))
    assert orders[0] == orders[1] != []
