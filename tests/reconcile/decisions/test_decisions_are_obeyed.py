"""What people decide holds on every later run, through the command line, on an invented catalogue."""

import shutil
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reconcile
from clustering.errors import UsageError
from clustering.records import Identifier
from reconcile.decisions.storage import ContradictionError, add
from reconcile.review import edits
from reconcile.store.workspace import load_run
from tests.reconcile.records import Book, catalogue
from tests.reconcile.review.sample_run import BY, FILE, WAYS_TO_SAVE, cells, judge

SHEET = Path("graph.review.csv")
NAMES = "http://id.loc.gov/authorities/names/"
PREFIXES = """
@prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
@prefix mads: <http://www.loc.gov/mads/rdf/v1#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
RECORDS = {
    "001": ("Quillfeather, Ansel, 1901-1980", "Salt marshes"),
    "002": ("Quillfeather, Ansel, 1901-1980", "Dune grasses"),
    "003": ("Quillfeather, Ansel, 1901-1980", "Steam valves"),
    "004": ("Oyelaran, Temperance, 1950-", "Harmattan"),
    "005": ("Oyelaran, Temperance, 1951-", "Second rains"),
    "006": ("Vandersloot, Imogen", "Weaving baskets"),
    "007": ("Vandersloot, Imogen, 1931-2001", "Weaving lace"),
    "008": ("Vandersloot, Imogen, 1962-", "Weaving rugs"),
    "009": ("Brackenridge, Cosmo", "Organ stops"),
    "010": ("Ясногородская, Варвара", "Зимний сад"),
}
AUTHORITIES = {
    "n00000001": "Quillfeather, Ansel, 1901-1980",
    "n00000002": "Brackenridge, Cosmo, 1920-1999",
    "n00000003": "Brackenridge, Cosmo, 1955-",
    "n00000004": "Ясногородская, Варвара, 1940-",
    "n00000005": "Ясногородская, Варвара, 1970-",
    "n00000006": "Oyelaran, Temperance, 1950-",
}


def convert(shift=0, records=RECORDS):
    """Write the graph under URIs that depend on `shift`, and return each record's agent."""
    numbers = {record: (position + shift) % len(records) for position, record in enumerate(records)}
    Path("graph.ttl").write_text(
        PREFIXES
        + "".join(
            f"""<http://example.org/{numbers[record]}#Work> a bf:Work, bf:Text ;
                bf:adminMetadata [ bf:identifiedBy [ a bf:Local ; rdf:value "{record}" ] ] ;
                bf:title [ a bf:Title ; bf:mainTitle "{title}" ] ;
                bf:contribution [ a bf:PrimaryContribution ; bf:agent <http://example.org/{numbers[record]}#Agent> ] .
            <http://example.org/{numbers[record]}#Agent> a bf:Agent, bf:Person ; rdfs:label "{name}" .\n"""
            for record, (name, title) in records.items()
        ),
        encoding="utf-8",
    )
    described = (
        f'<{NAMES}{id}> a mads:PersonalName, mads:Authority ; mads:authoritativeLabel "{label}" .\n'
        for id, label in AUTHORITIES.items()
    )
    Path("names.ttl").write_text(PREFIXES + "".join(described), encoding="utf-8")
    return {record: f"http://example.org/{number}#Agent" for record, number in numbers.items()}


@pytest.fixture
def ok(cli):
    def run(*arguments):
        result = cli(*arguments)
        assert result.code == 0, result.err
        return result

    return run


ENRICH = ("enrich", "graph.ttl", "--offline", "--authorities", "names.ttl", "--mapping", "mapping.csv", "--jobs", 1)


def outcome(agents):
    rows = {row["local_uri"]: row for row in cells("mapping.csv")}
    return {record: rows[uri] for record, uri in agents.items()}


def test_decisions_outlast_the_workspace_and_a_reconversion(cli, ok):
    agents = convert()
    ok(*ENRICH)
    before = outcome(agents)
    assert before["001"]["uri"] == before["002"]["uri"] == before["003"]["uri"]
    assert before["004"]["uri"] != before["005"]["uri"]
    ok("review", "decide", "split", "Quillfeather, Ansel, 1901-1980 [001]", "--reviewer", "Authorities unit")
    ok("review", "decide", "same", agents["004"], agents["005"])
    ok("review", "decide", "not-link", agents["004"], "n00000006")
    ok("review", "decide", "label", agents["005"], "Oyelaran, T.")

    rows = cells(SHEET)
    for row in rows:
        pair = {row["heading"], row["candidate"]}
        yes = pair in ({RECORDS["006"][0], RECORDS["008"][0]}, {RECORDS["009"][0], AUTHORITIES["n00000003"]})
        row.update(
            judgment="new" if row["heading"] == RECORDS["010"][0] else "y" if yes else "n", reviewer="Night shift"
        )
    WAYS_TO_SAVE["windows-1252"](SHEET, rows)
    judged = SHEET.read_bytes()
    refusal = cli(*ENRICH)
    assert (refusal.code, "review import" in refusal.err, SHEET.read_bytes()) == (1, True, judged)

    shutil.rmtree(".bf-reconcile")
    assert "were not checked" in ok("review", "import", SHEET).out
    WAYS_TO_SAVE["xlsx"](FILE, cells(FILE))
    agents = convert(shift=3)
    result = ok(*ENRICH)
    assert "Decision d-" not in result.out + result.err
    after = outcome(agents)
    assert after["001"]["uri"] != after["002"]["uri"] == after["003"]["uri"]
    assert (after["001"]["authority_uris"], after["002"]["authority_uris"][-9:]) == ("", "n00000001")
    assert (after["004"]["uri"], after["004"]["authority_uris"]) == (after["005"]["uri"], "")
    assert after["006"]["uri"] == after["008"]["uri"] != after["007"]["uri"]
    assert after["009"]["authority_uris"].endswith("n00000003")
    assert after["010"]["status"] == "unmatched"
    assert cells(SHEET) == []
    graph = Path("graph.enriched.ttl").read_text("utf-8")
    assert 'rdfs:label "Oyelaran, T."' in graph
    assert "Night shift" in graph
    ok("review", "export", "--naco")
    assert [row["heading"] for row in cells("naco.csv")] == [RECORDS["010"][0]]


def test_a_decision_can_cover_later_records_be_lost_and_be_withdrawn(cli, ok):
    convert()
    ok(*ENRICH)
    unknown = cli("review", "decide", "link", "Nobody, Ann", "Q42")
    assert (unknown.code, "nothing called" in unknown.err) == (2, True)
    ok("review", "decide", "link", "Brackenridge, Cosmo", "n 00000002", "--scope", "heading")
    assert "--overrule" in cli("review", "decide", "no-authority", "Brackenridge, Cosmo").err
    lost = ok("review", "decide", "no-authority", "Vandersloot, Imogen").out.split()[1]
    agents = convert(records={"011": ("Brackenridge, Cosmo", "Bell ringing")})
    result = ok(*ENRICH)
    assert outcome(agents)["011"]["authority_uris"].endswith("n00000002")
    assert f"{lost} (no-authority" in result.out + result.err
    ok("review", "decide", "withdraw", lost)
    assert [row["decision"] for row in cells(FILE)] == ["link"]


def test_an_author_is_not_confused_with_hubs_and_a_subject_shows_its_records(ok):
    author = "$aQuillfeather, Ansel,$d1901-1980"
    books = [Book(author, title, subject="Coasts", uniform_title=title) for title in ("Salt marshes", "Dune grasses")]
    reconcile.enrich(catalogue(books), offline=True)
    ok("review", "decide", "no-authority", "Quillfeather, Ansel, 1901-1980")
    assert [row["kind"] for row in cells(FILE)] == ["person"]
    ok("review", "export", "--audit", 1, "--kind", "subject")
    (row,) = cells("audit.csv")
    assert {row["titles"], row["candidate_titles"]} == {"in: Salt marshes", "in: Dune grasses"}


def test_judgments_reach_the_decisions_of_the_run_that_asked(ok, cli):
    convert()
    elsewhere = ("--workspace", "shared/.bf-reconcile", "--decisions", "shared/ours.csv", "--review", "shared/r.csv")
    ok(*ENRICH, *elsewhere)
    assert "import review.csv --workspace shared/.bf-reconcile" in ok("review", "export", *elsewhere[:2]).out
    judge("yes", path="shared/r.csv")
    assert "review import shared/r.csv --decisions shared/ours.csv" in cli(*ENRICH, *elsewhere).err
    assert "Added 1 decision to shared/ours.csv" in ok("review", "import", "shared/r.csv").out


def test_an_audit_goes_out_to_two_reviewers_and_comes_back(ok):
    convert()
    ok(*ENRICH)
    ok("review", "export", "--audit", 4, "--split", 2, "--kind", "person")
    reports = ""
    for sheet in ("audit-1.csv", "audit-2.csv"):
        WAYS_TO_SAVE["semicolons"](sheet, [row | {"judgment": "yes"} for row in cells(sheet)])
        reports += ok("review", "import", sheet).out
    assert "Audit of links:" in reports
    assert "precision 100.0% (95% interval" in reports


_AGENT = st.integers(0, len(RECORDS) - 1)
_STEP = st.tuples(st.sampled_from(["same", "apart", "link", "unlink", "none"]), _AGENT, _AGENT)


def enrich_agents(agents):
    """Run `enrich`, and return its result, its resolution, and the entity of each record's agent."""
    result = reconcile.enrich("graph.ttl", offline=True, authorities="names.ttl")
    resolution = load_run(Path(".bf-reconcile")).resolution
    by_uri = {
        resolution.mentions[member].local_uri: entity for entity in resolution.entities for member in entity.members
    }
    return result, resolution, [by_uri[uri] for uri in agents.values()]


def decision_for(verb, resolution, entity, other, authority):
    if verb in ("link", "unlink"):
        return getattr(edits, verb)(resolution, entity, authority, BY)
    if verb == "none":
        return edits.no_authority(resolution, entity, BY)
    return (edits.merge if verb == "same" else edits.keep_apart)(resolution, entity, other, BY)


@settings(max_examples=10)
@given(st.lists(_STEP, min_size=5, max_size=12), st.integers(1, 9))
def test_whatever_people_decide_holds_after_a_reconversion(steps, shift):
    FILE.unlink(missing_ok=True)
    _, resolution, entities = enrich_agents(convert())
    authorities = [Identifier("lc", id) for id in AUTHORITIES] * 2
    made = []
    for verb, a, b in steps:
        with suppress(ContradictionError, UsageError):
            add(FILE, [decision_for(verb, resolution, entities[a], entities[b], authorities[b])])
            made.append((verb, a, b))

    result, _, entities = enrich_agents(convert(shift))
    assert not result.summary.warnings
    asked = {(row.local_uri, row.candidate_uri) for row in result.review.itertuples()}
    for verb, a, b in made:
        entity, other = entities[a], entities[b]
        links = [link.identifier for link in entity.links]
        if verb in ("same", "apart"):
            assert (entity is other) == (verb == "same")
            assert asked.isdisjoint({(entity.uri, other.uri), (other.uri, entity.uri)})
        else:
            assert links == [] if verb == "none" else (authorities[b] in links) == (verb == "link")
            assert (entity.uri, NAMES + authorities[b].value) not in asked
