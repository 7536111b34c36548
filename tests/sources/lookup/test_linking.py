"""Which headings are linked or sent to review through the services, and which requests that takes."""

from dataclasses import replace

import pytest

from clustering.records import Identifier, Kind
from tests.loopback import holdings
from tests.loopback.holdings import DVORAK, ELDER_DUMAS, MELVILLE, MOBY_DICK, YOUNGER_DUMAS, Holding, everywhere, isni
from tests.loopback.server import BUILT_IN
from tests.sources.linking import doubts, heading, link, linked, number, numbers


def searches(services, name):
    return [request.query["q"] for request in services.requests_to(name) if "q" in request.query]


@pytest.mark.parametrize("service", BUILT_IN)
@pytest.mark.parametrize("entry", [MELVILLE, DVORAK, holdings.SOCIETY], ids=lambda entry: entry.name)
def test_each_service_alone_finds_persons_and_bodies(services, service, entry):
    (outcome,) = link(entry.label, services=[service])
    expected = {"lc": entry.lc} if service == "loc" and not entry.lc_cites else numbers(entry)
    assert linked(outcome) == expected
    assert {request.service for request in services.log} == {service}


@pytest.mark.parametrize(
    ("service", "scheme", "value"),
    [("loc", "lchub", MOBY_DICK.lc), ("viaf", "viaf", MOBY_DICK.viaf), ("wikidata", "wikidata", MOBY_DICK.wikidata)],
)
def test_works_are_found(service, scheme, value):
    found, other = link(MOBY_DICK.label, "Verne, Jules, 1828-1905. Moby Dick", services=[service])
    assert linked(found)[scheme] == value
    assert not other.links


def test_names_are_crosswalked_in_batches_and_the_quotas_are_spared(services):
    entries = [everywhere(f"1001 $aQuillon, Abel,$d{1700 + n}-{1770 + n}", 100 + n, lc_cites=False) for n in range(30)]
    services.holdings = entries
    outcomes = link(*(entry.label for entry in entries))
    assert list(map(linked, outcomes)) == list(map(numbers, entries))
    assert [len(services.requests_to(name)) for name in BUILT_IN] == [1, 4, 0, 0]


def test_full_record_is_fetched_only_for_what_wikidata_lacks(services):
    services.holdings = [MELVILLE, dvorak := replace(DVORAK, wikidata="", lc_cites=True)]
    assert list(map(linked, link(MELVILLE.label, DVORAK.label))) == [numbers(MELVILLE), numbers(dvorak)]
    fetched = [request.path for request in services.requests_to("loc") if not request.query]
    assert fetched == [f"/authorities/names/{DVORAK.lc}.madsrdf.rdf"]


def test_services_with_a_quota_get_only_the_names_that_nothing_else_found(services):
    entries = [MELVILLE, holdings.ONLY_IN_WIKIDATA, holdings.ONLY_IN_VIAF, holdings.ONLY_IN_ISNI]
    *outcomes, in_review = link(*(entry.label for entry in entries), "Dumas, Alexandre")
    assert list(map(linked, outcomes)) == list(map(numbers, entries))
    assert in_review.doubtful
    assert [request.cql()[1] for request in services.requests_to("isni")] == [{"tagore", "rabindranath"}]
    assert len(services.requests_to("viaf")) == 2


def test_most_used_headings_are_asked_about_first(services):
    link(heading("Austen, Jane", uses=2), heading("Verne, Jules", uses=9), "Twain, Mark", services=["loc"])
    assert searches(services, "loc") == ["Verne Jules", "Austen Jane", "Twain Mark"]


def test_request_kept_from_the_services_reaches_none(services):
    (outcome,) = link(heading(MELVILLE.label, ask_services=False))
    assert (outcome.links, outcome.failures, services.log) == ((), (), [])


def test_services_get_only_what_a_local_file_did_not_settle(services, examples):
    melville, dvorak = link(MELVILLE.label, DVORAK.label, authorities=[examples / "authorities.ttl"])
    assert (melville.links[0].source, dvorak.links[0].source) == ("authorities.ttl", "id.loc.gov")
    assert searches(services, "loc") == ["Dvořák Antonín"]


@pytest.mark.parametrize("service", BUILT_IN)
def test_top_ranked_hit_is_not_linked_for_its_rank(service):
    texts = "Dumas, Alexandre, 1802-1870", "Dumas, Alexandre, 1824-1895", "Dumas, Alexandre", "Dumas, Alexandre, 1950-"
    elder, younger, undated, stranger = link(*texts, services=[service])
    assert (linked(elder)["lc"], linked(younger)["lc"]) == (ELDER_DUMAS.lc, YOUNGER_DUMAS.lc)
    assert (undated.links, len(undated.doubtful)) == ((), 2)
    assert (stranger.links, stranger.doubtful) == ((), ())


@pytest.mark.parametrize("service", ["loc", "viaf", "isni"])
def test_a_title_tells_namesakes_apart(service):
    (outcome,) = link(heading("Dumas, Alexandre", titles=["La dame aux camélias"]), services=[service])
    assert linked(outcome) == numbers(YOUNGER_DUMAS)


@pytest.mark.parametrize("name", ["Dumas, Alexandre", "Miller, Dave"])
def test_file_that_knows_one_of_several_namesakes_does_not_settle_the_name(services, name):
    services.holdings = [everywhere(f"1001 $a{name},$d1802-1870", 1), Holding(f"1001 $a{name},$d1824-", "n99000002")]
    (outcome,) = link(name)
    assert not outcome.links
    assert "another file has candidates" in doubts(outcome)["Q880001"]


def test_undifferentiated_name_is_linked_nowhere(services):
    services.holdings.append(Holding(holdings.SEVERAL_PEOPLE.key, wikidata="Q880050"))
    (outcome,) = link(holdings.SEVERAL_PEOPLE.label)
    assert not outcome.links
    assert "several people" in doubts(outcome)[holdings.SEVERAL_PEOPLE.lc]


def test_heading_behind_a_full_page_of_keyword_hits_is_found_by_prefix(services):
    services.holdings += [
        Holding(f"1001 $aOrr, Herman Melville,$d{1900 + n}-", f"n{98_000_000 + n}") for n in range(260)
    ]
    assert linked(link(MELVILLE.label, services=["loc"])[0])["lc"] == MELVILLE.lc
    assert searches(services, "loc") == ["Melville Herman", "Melville, Herman, 1819"]


def test_page_that_ends_before_the_dated_namesakes_is_incomplete(services):
    others = [Holding(f"1001 $aOrr{n}, Ida", f"n{98_000_000 + n}", variants=(f"Garcia, Ida O{n}",)) for n in range(260)]
    services.holdings = [
        Holding("1001 $aGarcia, Ida", "n97000001"),
        *others,
        Holding("1001 $aGarcia, Ida,$d1958-", "n97000002"),
    ]
    (outcome,) = link("Garcia, Ida", services=["loc"])
    assert not outcome.links
    assert "n97000001" in doubts(outcome)


@pytest.mark.parametrize(
    ("in_catalogue", "in_authority"),
    [
        ("Andrews, V.C., 1923-1986", "Andrews, V. C.,$d1923-1986"),
        ("Doyle, Sir Arthur Conan, 1859-1930", "Doyle, Arthur Conan,$d1859-1930"),
        ("Alcott, Louisa May, 1832-1888", "Alcott, Louisa M.,$d1832-1888"),
        ("Dvořák, Antonín, 1841-", "Dvořák, Antonín,$d1841-1904"),
    ],
)
def test_lc_is_searched_past_differences_of_form(services, in_catalogue, in_authority):
    services.holdings = [Holding(f"1001 $a{in_authority}", "n99000001")]
    assert linked(link(in_catalogue, services=["loc"])[0]) == {"lc": "n99000001"}


def test_query_syntax_in_a_heading_stays_text(services):
    entry = everywhere('1102 $aSmith & "Sons" OR Daughters* \\ #1 100%?', 1)
    services.holdings = [entry]
    for service in BUILT_IN:
        (outcome,) = link(heading(entry.label, kind=Kind.ORGANIZATION), services=[service])
        assert linked(outcome)["lc"] == entry.lc


@pytest.mark.parametrize(
    "spelling",
    [
        f"(DLC)n  {DVORAK.lc[1:]}",
        f"https://id.loc.gov/rwo/agents/{DVORAK.lc}/",
        f"https://www.viaf.org/viaf/{DVORAK.viaf}/",
        f"(isni)0000 0000 0000 {DVORAK.isni[12:]}",
        f"https://www.wikidata.org/wiki/{DVORAK.wikidata}",
        f"(DE-588){DVORAK.gnd}",
    ],
)
def test_identifier_in_hand_is_crosswalked_without_a_search(services, spelling):
    (outcome,) = link(heading(DVORAK.label, spelling))
    assert numbers(DVORAK).items() <= linked(outcome).items()
    assert not searches(services, "loc") + services.requests_to("viaf") + services.requests_to("isni")


@pytest.mark.parametrize(
    "former", [f"(DLC){holdings.CANCELLED.lc}", "(viaf)770099", f"(isni){isni(99)}", "(wikidata)Q880099"]
)
def test_merged_or_cancelled_identifier_leads_to_its_successor(former):
    (outcome,) = link(heading(DVORAK.label, former))
    assert linked(outcome) == numbers(DVORAK)
    assert any("replaces a cancelled or merged" in match.comparison.reasons for match in outcome.links)


def test_merged_hub_leads_to_its_successor(services):
    old = replace(MOBY_DICK, lc=MOBY_DICK.lc[:-2] + "99", successor=MOBY_DICK.lc)
    services.holdings.append(old)
    (outcome,) = link(heading(MOBY_DICK.label, f"http://id.loc.gov/resources/hubs/{old.lc}"), services=["loc"])
    assert linked(outcome) == {"lchub": MOBY_DICK.lc}


def test_cancelled_identifier_without_a_successor_goes_to_review(services):
    services.holdings = [gone := replace(holdings.CANCELLED, successor="")]
    (outcome,) = link(heading(gone.label, f"(DLC){gone.lc}"))
    assert not outcome.links
    assert "cancelled" in doubts(outcome)[gone.lc]


def test_identifier_of_another_person_goes_to_review():
    (outcome,) = link(heading(ELDER_DUMAS.label, f"(DLC){YOUNGER_DUMAS.lc}"))
    assert not outcome.links
    assert {ELDER_DUMAS.lc, YOUNGER_DUMAS.lc} <= doubts(outcome).keys()


def test_identifiers_that_disagree_go_to_review():
    (outcome,) = link(heading(MELVILLE.label, f"(DLC){MELVILLE.lc}", f"(viaf){ELDER_DUMAS.viaf}"))
    assert linked(outcome)["lc"] == MELVILLE.lc
    assert "viaf" not in linked(outcome)
    assert "identifiers disagree" in doubts(outcome)[ELDER_DUMAS.viaf]


def test_two_items_with_one_lc_number_go_to_review(services):
    services.holdings = [DVORAK, Holding(DVORAK.key, DVORAK.lc, wikidata="Q880051")]
    (outcome,) = link(DVORAK.label)
    assert "wikidata" not in linked(outcome)
    assert {DVORAK.wikidata, "Q880051"} <= doubts(outcome).keys()


def test_a_persons_decision_overrides_the_comparison():
    chosen, refused, none = link(
        heading("Dumas, Alexandre", chosen=(number(YOUNGER_DUMAS, "lc"),)),
        heading(MELVILLE.label, refused=(number(MELVILLE, "lc"),)),
        heading(DVORAK.label, search=False),
    )
    assert list(map(linked, (chosen, refused, none))) == [numbers(YOUNGER_DUMAS), {}, {}]


@pytest.mark.parametrize(
    ("label", "kind", "expected"),
    [
        ("Whaling", Kind.SUBJECT, {"lcsh": holdings.WHALING.lc}),
        ("Whaling -- History.", Kind.SUBJECT, {"lcsh": holdings.WHALING_HISTORY.lc}),
        ("Sea fiction", Kind.GENRE, {"lcgft": holdings.SEA_STORIES.lc}),
        ("Nantucket (Mass.)", Kind.PLACE, {"lc": holdings.NANTUCKET.lc}),
        ("Whal", Kind.SUBJECT, {}),
    ],
)
def test_subjects_take_one_request_to_lc(services, label, kind, expected):
    assert linked(link(heading(label, kind=kind))[0]) == expected
    assert [request.service for request in services.log] == ["loc"] * (1 if expected else 2)


def test_subject_is_linked_by_a_variant():
    assert linked(link(heading("Whale fisheries", kind=Kind.SUBJECT))[0]) == {"lcsh": holdings.WHALING.lc}


def test_endpoint_is_asked_in_batches_and_its_own_score_is_ignored(services):
    strangers = [f"Nemo, Captain, {1800 + n}-" for n in range(3)]
    elder, undated, *others = link(ELDER_DUMAS.label, "Dumas, Alexandre", *strangers, services=[services.urls["gnd"]])
    assert [link.identifier for link in elder.links] == [Identifier("gnd", ELDER_DUMAS.gnd)]
    assert (undated.links, len(undated.doubtful)) == ((), 2)
    assert not any(outcome.links or outcome.failures for outcome in others)
    assert ["queries" in request.query for request in services.log] == [False, True]
