"""A name that a service has is found, however the service pages, cuts or searches. The replies are synthetic."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from clustering.records import Agent, Concept, Heading, Kind
from reconcile.cli.wording import failure_lines
from sources.marc_keys import parse_marc_key
from sources.outcomes import CUT_SHORT, Request
from sources.services.search_words import search_words_for
from tests.loopback.holdings import DVORAK, MELVILLE, WHALING, Holding, everywhere
from tests.loopback.messages import Reply, as_json
from tests.marc_records import book, needs_converter, save, table
from tests.sources.linking import heading, link, linked, number, numbers


def namesakes(count, name="Smith, John"):
    return [everywhere(f"1001 $a{name},$d{1601 + n}-{1671 + n}", n + 1) for n in range(count)]


def shorten_pages(services):
    """Leave two hits out of every full page, as LC does with repeats."""

    def alter_reply(request, reply):
        page = json.loads(reply.body) if "q" in request.query else {}
        return as_json(page | {"hits": page["hits"][:48]}) if page else reply

    services.alter_reply = alter_reply


def test_lc_is_read_past_a_short_page(services):
    services.holdings = namesakes(70)
    shorten_pages(services)
    assert linked(link(services.holdings[0].label, services=["loc"])[0])["lc"] == services.holdings[0].lc
    assert [request.query.get("offset") for request in services.log if "q" in request.query] == [None, "50"]


def test_a_namesake_after_a_short_page_keeps_a_name_from_being_unique(services):
    others = [Holding(f"1001 $aOrr{n}, Obadiah Hathaway", f"n{98_000_000 + n}") for n in range(60)]
    late, early = namesakes(2, "Hathaway, Obadiah")
    services.holdings = [late, *others, early]
    shorten_pages(services)
    (outcome,) = link("Hathaway, Obadiah", services=["loc"])
    assert (outcome.links, len(outcome.doubtful)) == ((), 2)


@pytest.mark.parametrize("service", ["loc", "viaf", "isni"])
def test_a_list_that_was_cut_short_is_no_miss(services, service):
    services.holdings = namesakes(210)
    (outcome,) = link("Smith, John, 1971-", services=[service])
    assert (outcome.links, outcome.doubtful) == ((), ())
    assert [failure.partition(" ")[2] for failure in outcome.failures] == [CUT_SHORT]
    assert failure_lines(dict.fromkeys(outcome.failures, 1))[-1].startswith("Add dates")


def test_an_empty_search_is_repeated_with_its_diacritics_kept(services):
    def only_with_diacritics(request, reply):
        hidden = "q" in request.query and "keepdiacritics" not in request.query
        return as_json({"count": 0, "hits": []}) if hidden else reply

    services.alter_reply = only_with_diacritics
    found, plain = link(DVORAK.label, MELVILLE.label, services=["loc"])
    assert (linked(found), plain.links) == ({"lc": DVORAK.lc}, ())
    assert [request.query["q"] for request in services.log if "keepdiacritics" in request.query] == ["Dvořák Antonín"]


@pytest.mark.parametrize("with_subfields", [True, False])
@pytest.mark.parametrize(
    ("key", "words", "direct"),
    [
        ("1000 $aThomas,$cAquinas, Saint,$d1225?-1274", "Thomas Aquinas", None),
        ("1000 $aHenry$bVIII,$cKing of England,$d1491-1547", "Henry VIII", "Henry VIII"),
        ("1000 $aJohn Paul$bII,$cPope,$d1920-2005", "John Paul II", "John Paul II"),
        ("1000 $aFrancis,$cof Assisi, Saint,$d1182-1226", "Francis of Assisi", "Francis of Assisi"),
        ("1000 $aSting$c(Musician)", "Sting", "Sting"),
        ("1000 $aMadonna,$d1958-", "Madonna", "Madonna"),
        ("1001 $aNear, Holly,$d1949-", "Near Holly", "Holly Near"),
        ("1001 $aOR, Amir,$d1956-", "or Amir", "Amir OR"),
    ],
)
def test_every_word_of_a_name_is_searched_for(services, client, key, words, direct, with_subfields):
    name = parse_marc_key(key).name
    person = Agent(Kind.PERSON, (name if with_subfields else Heading(name.label),))
    services.holdings = [everywhere(key, 1)]
    for service in "loc", "viaf", "isni":
        assert len(client(service).search([person])[0].candidates) == 1
        assert any(words in text for text in services.log[-1].query.values())
    if with_subfields or direct:
        assert search_words_for(person).direct == (direct or words)


def test_a_name_linked_in_a_file_gets_its_other_identifiers_from_its_lccn(services):
    entries = [MELVILLE, replace(DVORAK, wikidata="", lc_cites=True)]
    services.holdings = entries
    rows = (f'http://id.loc.gov/authorities/names/{entry.lc},"{entry.label}",person\n' for entry in entries)
    Path("names.csv").write_text("uri,label,kind\n" + "".join(rows), "utf-8")
    outcomes = link(*(entry.label for entry in entries), authorities=[Path("names.csv")])
    assert list(map(linked, outcomes)) == list(map(numbers, entries))
    assert {outcome.links[0].source for outcome in outcomes} == {"names.csv"}
    assert [request.path for request in services.requests_to("loc")] == [f"/authorities/names/{DVORAK.lc}.madsrdf.rdf"]


@pytest.mark.parametrize("service", ["viaf", "isni"])
def test_a_common_name_is_narrowed_by_its_year_and_sorted(services, service):
    services.holdings = namesakes(30)
    assert linked(link(services.holdings[-1].label, services=[service])[0]) == numbers(services.holdings[-1])
    assert [request.cql()[1] for request in services.log] == [{"smith", "john"}, {"smith", "john", "1630"}]
    assert all(request.query["sortKeys"] for request in services.log)


def truncate(services, room, too_large=()):
    def alter_reply(request, reply):
        entities = json.loads(reply.body)["entities"]
        kept = dict([item for item in entities.items() if item[0] not in too_large][:room])
        warning = {"warnings": {"result": {"*": "This result was truncated because it would be too large."}}}
        return reply if kept == entities else as_json({"entities": kept} | warning)

    services.alter_reply = alter_reply


def test_a_truncated_reply_is_kept_and_the_rest_asked_for(services, client):
    services.holdings = namesakes(9)
    truncate(services, room=4)
    answers = client("wikidata").fetch([number(entry, "wikidata") for entry in services.holdings])
    assert [answer.candidates[0].identifier.value for answer in answers] == [e.wikidata for e in services.holdings]
    assert [len(request.query["ids"].split("|")) for request in services.log] == [9, 2, 3]


def test_an_item_that_never_fits_fails_alone_and_is_not_cached(services, client):
    services.holdings = namesakes(3)
    wanted, wikidata = [number(entry, "wikidata") for entry in services.holdings], client("wikidata")
    truncate(services, room=9, too_large=[wanted[1].value])
    assert [bool(answer.failure) for answer in wikidata.fetch(wanted)] == [False, True, False]
    truncate(services, room=9)
    assert all(answer.candidates for answer in wikidata.fetch(wanted))


def test_an_item_left_out_without_a_warning_is_a_failure(services, client):
    services.replay("wikidata", Reply('{"entities": {}}'))
    assert client("wikidata").fetch([number(MELVILLE, "wikidata")])[0].failure


def test_a_childrens_heading_is_sought_in_its_own_vocabulary(services):
    services.holdings.append(childrens := Holding(WHALING.key, "sj99000012"))
    adults, children = link(
        heading("Whaling", kind=Kind.SUBJECT), Request(Concept(Kind.SUBJECT, "lcshac", (Heading("Whaling"),)))
    )
    assert (linked(adults), linked(children)) == ({"lcsh": WHALING.lc}, {"lcshac": childrens.lc})


@needs_converter
def test_second_indicator_1_links_to_the_childrens_vocabulary(services, cli):
    services.holdings.append(Holding(WHALING.key, "sj99000012"))
    records = save("records.mrk", [book(1, "Whales", "650   0$aWhaling.", "650   1$aWhaling.")])
    assert cli("enrich", records, "--link", "subjects", "--mapping", "mapping.csv").code == 0
    uris = sorted(row["uri"] for row in table("mapping.csv") if row["kind"] == "subject")
    assert uris == [
        f"http://id.loc.gov/authorities/{end}" for end in ("childrensSubjects/sj99000012", "subjects/sh99000012")
    ]
