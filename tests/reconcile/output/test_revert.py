"""`revert`, and enriching an output."""

import shutil
from pathlib import Path

import pytest
from rdflib import RDFS, Graph, Literal, URIRef

import reconcile
from reconcile.read.rdf_file import read_file
from tests.reconcile.graphs import difference, quads
from tests.reconcile.rdf.graphs import stored_rows
from tests.reconcile.records import BF, PREFIXES, Book, catalogue

DATED = "$aMelville, Herman,$d1819-1891."
BOOKS = [Book(DATED, "Typee, a peep at Polynesian life")] * 2 + [Book(DATED, "Omoo")]
NAME = 'a bf:Person ; rdfs:label "Quill, Ada, 1931-2004"'
TITLE = 'a bf:Work, bf:Text ; bf:title [ bf:mainTitle "The salt marsh year" ] ; bf:language :eng'
LC = "<http://id.loc.gov/rwo/agents/n79006936>"
AWKWARD = {
    "blank records that point to each other": "".join(
        f"""_:w{n} {TITLE} ; bf:hasInstance _:i{n} ;
            bf:contribution [ a bf:PrimaryContribution ; bf:agent [ {NAME} ] ] .
        _:i{n} a bf:Instance ; bf:instanceOf _:w{n} ; bf:extent [ rdfs:label "{n}" ] ."""
        for n in range(2)
    ),
    "shared nodes, a ring, a long list and twins": f"""
        :w0 {TITLE} ; bf:contribution _:c ; bf:note _:n, [ rdfs:label "a" ], [ rdfs:label "a" ], [] .
        :w1 {TITLE} ; bf:contribution _:c, [ bf:agent :b ], [ bf:agent :b ] ; bf:note _:n ; bf:part ( {"1 " * 60} :a ) .
        _:c a bf:PrimaryContribution ; bf:agent :a . _:n rdfs:label "\\" | x\\n\\u0001 .\\n"@en .
        :a {NAME} . :b {NAME} . _:x :to _:y . _:y :to _:x, :a . [] :about :a, :b ; rdf:value :a .""",
    "named graphs": f"""
        :g {{ :w0 {TITLE} ; bf:contribution [ bf:agent :a ] . :a {NAME} ; bf:note _:n }} _:n rdfs:label "elsewhere" .
        _:g {{ :w1 {TITLE} ; bf:contribution [ bf:agent :b ] . :b {NAME} . :a {NAME} }}""",
    "an input that already says what the run does": f"""
        :w a bf:Work ; bf:contribution [ bf:agent :a ], [ bf:agent {LC} ] ; bf:subject :a, {LC} .
        :a a bf:Person ; bflc:marcKey "1001 {DATED}$1{LC[1:-1]}" . {LC} a bf:Person ; rdfs:label "Melville, Herman" ;
            madsrdf:isIdentifiedByAuthority <http://id.loc.gov/authorities/names/n79006936> .""",
    "agents typed in as text": """:w0 a bf:Work ; bf:contribution [ bf:agent "Quill, Ada, 1931-2004"@en ] .
        :w1 a bf:Work ; bf:contribution [ bf:agent "Quill, Ada, 1931-2004" ], [ bf:agent "Halloran, Edith" ] .""",
    "one URI for a Hub and its author": f""":w a bf:Work ; bf:contribution [ bf:agent :a ] ; bf:hasPart :h .
        :a a bf:Person ; bflc:marcKey "1001 {DATED}" .
        :h a bf:Hub, bf:Person ; rdfs:label "Melville, Herman, 1819-1891" ; bf:title [ bf:mainTitle "Omoo" ] ;
            bflc:marcKey "70012{DATED}$tOmoo." ; bf:contribution [ bf:agent :h ] .""",
}


def enriched(**options):
    catalogue(BOOKS).serialize("in.ttl")
    return reconcile.enrich("in.ttl", output="out.ttl", offline=True, **options).mapping.set_index("local_uri").uri


@pytest.mark.parametrize("case", AWKWARD)
def test_any_shape_of_graph_comes_back(case):
    Path("in.trig").write_text(PREFIXES + AWKWARD[case], encoding="utf-8")
    mapping = reconcile.enrich("in.trig", output="out.trig", provenance="notes.trig", offline=True).mapping
    assert not mapping.uri.is_unique
    reconcile.revert("out.trig", provenance="notes.trig", output="back.nq")
    assert difference(quads("in.trig"), quads("back.nq")) == ([], [])


@pytest.mark.parametrize("suffix", ["rdf", "jsonld"])
def test_the_example_comes_back_from_any_syntax(cli, examples, small_batches, monkeypatch, suffix):
    small_batches(50)
    monkeypatch.setattr("reconcile.rdf.nesting.ROWS_PER_BATCH", 100)
    options = {"authorities": examples / "authorities.ttl", "merge_instances": True}
    reconcile.enrich(examples / "graph.ttl", output=f"out.{suffix}", offline=True, **options)
    run = cli("revert", f"out.{suffix}", "-o", "back.ttl", "--jobs", 1)
    assert (run.code, "Warning" in run.out) == (0, False)
    assert difference(quads(examples / "graph.ttl"), quads("back.ttl")) == ([], [])


def test_statements_added_since_are_kept():
    work = enriched()["http://example.org/r0#Work"]
    added = f'<{work}> bf:note [ rdfs:label "Checked" ] ; bf:subject :whaling . <http://example.org/r2#Work> :p "q" .'
    for name in "in.ttl", "out.ttl":
        Path(name).write_text(Path(name).read_text(encoding="utf-8") + PREFIXES + added, encoding="utf-8")
    reconcile.revert("out.ttl", output="back.ttl")
    assert difference(quads("in.ttl"), quads("back.ttl")) == ([], [])


def test_an_edit_inside_a_contribution_is_kept_and_a_deletion_is_reported():
    work = URIRef(enriched()["http://example.org/r0#Work"])
    graph, alone = Graph().parse("out.ttl"), URIRef("http://example.org/r2#Work")
    graph.add((graph.value(alone, BF.contribution), RDFS.comment, Literal("Checked")))
    graph.remove((work, BF.language, None))
    with pytest.warns(UserWarning, match="<graph>: 1 of the statements that enrich wrote"):
        back = reconcile.revert(graph)
    (contribution,) = back.objects(alone, BF.contribution)
    assert back.value(contribution, BF.agent) == URIRef("http://example.org/r2#Agent100")
    assert back.value(contribution, RDFS.comment) == Literal("Checked")


def test_what_was_said_of_a_minted_uri_follows_its_entity():
    old = enriched()["http://example.org/r0#Agent100"]
    with Path("out.ttl").open("a", encoding="utf-8") as file:
        file.write(f'{PREFIXES} <{old}> rdfs:comment "Checked" . :new bf:contribution [ bf:agent <{old}> ] .')
    again = reconcile.enrich("out.ttl", offline=True, base_uri="https://data.example.edu/")
    (new,) = map(URIRef, set(again.mapping.query("kind == 'person'").uri))
    assert new.startswith("https://data.example.edu/")
    assert again.graph.value(new, RDFS.comment) == Literal("Checked")
    assert list(again.graph.objects(URIRef("http://example.org/new"), BF.contribution / BF.agent)) == [new]


def test_a_split_takes_a_merged_entity_apart(cli):
    assert len(set(enriched(provenance="notes.ttl").filter(like="#Agent"))) == 1
    assert cli("review", "decide", "split", "http://example.org/r2#Agent100").code == 0
    uris = reconcile.enrich(["out.ttl", "notes.ttl"], offline=True).mapping.query("kind == 'person'").uri
    assert sorted(uris.value_counts()) == [1, 2]


def test_without_the_provenance_a_split_is_not_called_wrong(cli):
    enriched(provenance="notes.ttl")
    assert cli("review", "decide", "split", "http://example.org/r2#Agent100").code == 0
    warnings = " ".join(reconcile.enrich("out.ttl", offline=True).summary.warnings)
    assert "keep the decisions" in warnings and "ithdraw" not in warnings


def test_a_graph_without_its_own_provenance_is_refused(cli):
    reconcile.enrich(catalogue(BOOKS[1:]), offline=True, provenance="other.nt")
    enriched(provenance="notes.nt")
    lines = Path("notes.nt").read_text(encoding="utf-8").splitlines(keepends=True)
    Path("cut.nt").write_text(
        "".join(line for line in lines if "r0#Work> |" not in line and 'said> "<http://example.org/r0' not in line)
    )
    Path("broken.nt").write_text("".join(lines).replace("a bf:Person", "a [ bf:Person"))
    for arguments, message in [
        (["out.ttl"], "provenance is missing"),
        (["out.ttl", "--provenance", "other.nt"], "another run"),
        (["out.ttl", "--provenance", "cut.nt"], "cut short"),
        (["out.ttl", "--provenance", "broken.nt"], "damaged"),
        (["notes.nt"], "Name the graph"),
        (["in.ttl"], "no provenance"),
    ]:
        run = cli("revert", *arguments, "-o", "back.ttl", "--jobs", 1)
        assert (run.code, message in run.err, Path("back.ttl").exists()) == (1, True, False), run.err


def test_without_its_provenance_an_output_is_read_as_it_stands():
    enriched(provenance="notes.ttl")
    with pytest.raises(reconcile.ReconcileError, match="would write over it"):
        reconcile.enrich("out.ttl", offline=True, provenance="notes.ttl")
    again = reconcile.enrich("out.ttl", offline=True, output="again.ttl")
    assert "provenance is missing" in again.summary.warnings[0]
    reconcile.revert("again.ttl", output="back.ttl")
    assert difference(quads("out.ttl"), quads("back.ttl")) == ([], [])


def test_an_output_of_the_first_release_is_enriched_and_exported_but_not_reverted():
    old = shutil.copy(Path(__file__).parent / "release-0.1" / "enriched.ttl", "old.ttl")
    mapping = reconcile.enrich(old, offline=True, output="again.ttl").mapping
    assert mapping.uri.equals(mapping.local_uri) and len(mapping.query("kind == 'person'")) == 1
    reconcile.revert("again.ttl", output="back.ttl")
    assert difference(quads(old), quads("back.ttl")) == ([], [])
    done = reconcile.export(old, "records")
    assert (done.records, "which record said what" in done.warnings[0]) == (3, True)
    with pytest.raises(reconcile.ReconcileError, match="earlier release"):
        reconcile.revert(old)


def test_every_readable_dialect_comes_back(shared):
    def read(path):
        return set(stored_rows(read_file(path, str(path), Path())))

    reverted = 0
    for path in sorted((shared / "samples" / "dialects").iterdir()):
        try:
            before = read(path)
        except reconcile.ReconcileError:
            continue
        reconcile.enrich(path, offline=True, output="out.nq")
        reconcile.revert("out.nq", output="back.nq")
        assert difference(before, read(Path("back.nq"))) == ([], []), path.name
        reverted += 1
    assert reverted >= 20
