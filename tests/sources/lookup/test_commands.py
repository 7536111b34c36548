"""`enrich`, `lookup` and `sources`, run against the stand-in services."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest
from rdflib import OWL, Graph, URIRef

from tests.loopback import holdings
from tests.loopback.holdings import MELVILLE
from tests.loopback.server import BUILT_IN, closed_port
from tests.reconcile.records import Book, catalogue

AGENT = "http://id.loc.gov/rwo/agents/n79006936"
OTHERS = [
    "http://viaf.org/viaf/27068555",
    f"https://isni.org/isni/{MELVILLE.isni}",
    "http://www.wikidata.org/entity/Q4985",
]
BOOKS = [
    Book("$aMelville, Herman,$d1819-1891.", "The whale", subject="Whaling", uniform_title="Moby Dick"),
    Book("$aMelville, Herman,$d1819-1891.", "Typee", subject="Whaling--Fiction"),
    Book("$aTagore, Rabindranath,$d1861-1941.", "Gitanjali"),
    Book("$aNemo, Ida.", "Soundings"),
]


@pytest.fixture
def enrich(cli):
    catalogue(BOOKS).serialize("graph.ttl")

    def run(*options):
        result = cli("enrich", "graph.ttl", "--mapping", "mapping.csv", "--jobs", "1", *options)
        with Path("mapping.csv").open(encoding="utf-8-sig") as file:
            result.rows = {row["label"]: row for row in csv.DictReader(file)}
        result.statuses = [result.rows[name]["status"] for name in (MELVILLE.label, "Nemo, Ida")]
        return result

    return run


def test_enrich_goes_from_match_keys_to_four_identifiers_and_asks_nothing_twice(services, enrich):
    first = enrich()
    assert (first.code, first.statuses) == (0, ["linked", "unmatched"])
    assert first.rows[MELVILLE.label]["authority_uris"].split() == [AGENT, *OTHERS]
    assert set(Graph().parse("graph.enriched.ttl").objects(URIRef(AGENT), OWL.sameAs)) == set(map(URIRef, OTHERS))
    assert first.rows[holdings.ONLY_IN_ISNI.label]["uri"] == f"https://isni.org/isni/{holdings.ONLY_IN_ISNI.isni}"
    assert first.rows[holdings.MOBY_DICK.label]["uri"].endswith(f"/hubs/{holdings.MOBY_DICK.lc}")
    (estimate,) = [line for line in first.err.splitlines() if line.startswith("Looking up")]
    assert estimate.startswith("Looking up 3 names, then up to 1 title, at")
    # Melville has three mentions, and only his uniform title is asked about.
    searched = [request.query["q"] for request in services.requests_to("loc") if request.query]
    assert searched[0] == "Melville Herman"
    assert sorted(searched[1:]) == ["Melville Herman Moby Dick", "Nemo Ida", "Tagore Rabindranath"]
    services.log.clear()
    assert enrich().rows == enrich("--offline").rows == first.rows
    assert not services.log


@pytest.mark.parametrize("service", BUILT_IN)
def test_enrich_through_one_service(services, enrich, service):
    assert enrich("--source", service).rows[MELVILLE.label]["authority_uris"].split() == [AGENT, *OTHERS]
    assert {request.service for request in services.log} == {service}


def test_enrich_through_an_endpoint_that_is_preferred(services, enrich):
    Path("ours.toml").write_text('prefer = ["gnd"]')
    run = enrich("--source", "loc", "--source", services.urls["gnd"], "--config", "ours.toml")
    gnd = f"https://d-nb.info/gnd/{MELVILLE.gnd}"
    assert run.rows[MELVILLE.label]["uri"] == gnd
    assert run.rows[MELVILLE.label]["authority_uris"].split() == [gnd, AGENT, *OTHERS]


def test_link_chooses_what_is_asked_about(services, enrich):
    run = enrich("--link", "subjects")
    assert run.rows["Whaling"]["authority_uris"] == f"http://id.loc.gov/authorities/subjects/{holdings.WHALING.lc}"
    assert run.statuses == ["merged", "unmatched"]
    assert {request.query["q"] for request in services.log} == {"Whaling", "Whaling--Fiction", "Fiction"}


def test_unreachable_services_leave_a_clustered_graph_and_exit_code_3(services, enrich, monkeypatch):
    with closed_port() as url, monkeypatch.context() as patch:
        for variable in services.environment:
            patch.setenv(variable, url)
        run = enrich()
    assert (run.code, run.statuses) == (3, ["unchecked", "unchecked"])
    assert run.err.count("could not be reached") == 4
    (failure,) = [line for line in run.out.splitlines() if line.startswith("Not checked")]
    assert all(f"{name} (" in failure for name in ("id.loc.gov", "Wikidata", "VIAF", "ISNI"))
    header, agents = run.out.splitlines()[1:3]
    assert (header.split()[-1], agents.split()[-1]) == ("Unchecked", "3")
    assert "bf-reconcile sources" in run.out
    assert (URIRef(run.rows[MELVILLE.label]["uri"]), None, None) in Graph().parse("graph.enriched.ttl")
    again = enrich()
    assert (again.code, again.statuses) == (0, ["linked", "unmatched"])
    assert "Unchecked" not in again.out


def test_the_estimate_leaves_out_later_levels_that_are_cached(services, enrich):
    enrich("--link", "uniform-titles")
    assert "Looking up 3 names, then up to 3 subjects, at" in enrich("--link", "agents,uniform-titles,subjects").err


def test_titles_that_are_still_to_come_count_towards_the_hour(services, enrich):
    Path("bf-reconcile.toml").write_text("[services.loc]\ninterval = 700")
    options = "--source", "loc", "--max-time", "1m"
    names_alone = enrich(*options, "--link", "agents", "--workspace", "other").err
    assert "about 52 min" in names_alone
    assert "bf-reconcile index" not in names_alone
    assert "bf-reconcile index" in enrich(*options).err


def test_max_time_writes_what_is_known(services, enrich):
    Path("bf-reconcile.toml").write_text("[services.viaf]\ninterval = 7200")
    run = enrich("--source", "viaf", "--max-time", "1h")
    assert (run.code, run.statuses, len(services.log)) == (3, ["linked", "unchecked"], 1)
    assert "within the time allowed" in run.out


def test_offline_with_nothing_cached_says_so_and_succeeds(services, enrich):
    run = enrich("--offline")
    assert (run.code, run.statuses, services.log) == (0, ["merged", "unmatched"], [])
    assert "no heading is looked up" in run.err


def test_lookup_shows_each_sources_candidates_with_reasons(cli):
    run = cli("lookup", MELVILLE.label)
    assert run.code == 0
    assert all(f"\n{name}\n  match" in run.out for name in ("id.loc.gov", "Wikidata", "VIAF", "ISNI"))
    assert run.out.count("birth and death years agree") == 4
    assert run.out.split("would link it to")[1].split() == [AGENT, *OTHERS]


@pytest.mark.parametrize(
    ("arguments", "verdicts", "ending"),
    [
        (["Dumas, Alexandre"], ["review", "review"], "send it to review"),
        (["Dumas, Alexandre", "--title", "La dame aux camélias"], ["match", "no"], holdings.YOUNGER_DUMAS.lc),
        (["Dumas, Alexandre, 1950-", "--limit", "1"], ["no", "no"], "and 1 more"),
        (["Dvorak, Anton"], ["cancelled"], "Nothing fits"),
        (["Moby Dick", "--author", MELVILLE.label], ["match"], holdings.MOBY_DICK.lc),
        (["Sea fiction", "--kind", "genre"], ["match"], holdings.SEA_STORIES.lc),
        (["Hakluyt Society"], ["match"], holdings.SOCIETY.lc),
    ],
)
def test_lookup_judges_as_enrich_would(cli, arguments, verdicts, ending):
    (source,) = json.loads(cli("lookup", *arguments, "--source", "loc", "--json").out)["sources"]
    assert [candidate["verdict"] for candidate in source["candidates"]] == verdicts
    assert ending in cli("lookup", *arguments, "--source", "loc").out


def test_lookup_in_a_local_file(services, cli, examples):
    run = cli("lookup", MELVILLE.label, "--offline", "--authorities", examples / "authorities.ttl")
    assert (run.code, services.log) == (0, [])
    assert "authorities.ttl\n  match" in run.out


def test_lookup_tells_a_failure_from_a_miss(services, cli):
    services.fail("500", "viaf")
    run = cli("lookup", "Nemo, Ida")
    assert run.code == 3
    assert "VIAF\n  not checked: VIAF failed (HTTP 500)" in run.out
    assert "ISNI\n  no candidates" in run.out


@pytest.mark.parametrize(
    "arguments", [[" . "], ["x" * 2000], ["(DLC)n79006936"], ["Typee", "--kind", "instance"], ["Ida", "--source", "lo"]]
)
def test_lookup_refuses_what_it_cannot_look_up(services, cli, arguments):
    run = cli("lookup", *arguments)
    assert (run.code, run.err[:6], services.log) == (2, "Error:", [])


def test_sources_passes_services_that_answer_as_expected_and_never_uses_the_cache(services, cli):
    cli("lookup", MELVILLE.label)
    services.log.clear()
    run = cli("sources")
    assert (run.code, run.out.count(" ok ")) == (0, 4)
    assert {request.service for request in services.log} == set(BUILT_IN)
    assert cli("sources", "--source", services.urls["gnd"]).code == 0


def test_sources_names_the_service_that_fails(services, cli):
    services.fail("HTML for JSON", "viaf")
    run = cli("sources", "--json")
    assert run.code == 3
    assert {row["source"]: row["remark"] for row in json.loads(run.out) if not row["ok"]} == {"VIAF": "sent a web page"}
    assert len(services.requests_to("viaf")) == 1


@pytest.mark.parametrize(
    ("held", "remark"), [([], "no longer finds Melville"), ([replace(MELVILLE, lc="n99000001")], "no longer gives LC")]
)
def test_sources_notices_a_well_formed_but_wrong_answer(services, cli, held, remark):
    services.holdings = held
    run = cli("sources")
    assert (run.code, run.out.count(remark)) == (3, 4)
    assert "--offline" in run.out
