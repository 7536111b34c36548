"""Synthetic replies, each with one oddity that a service is known or reported to have."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clustering.records import Agent, Heading, Identifier, Kind
from sources.base import Answer
from sources.formats.suggestions import from_hit
from sources.formats.wikidata import from_item
from sources.services.service import KNOWN_HEADING
from tests.loopback import isni, wikidata
from tests.loopback.holdings import DVORAK, MELVILLE, SOCIETY, everywhere
from tests.loopback.messages import Reply, as_json
from tests.loopback.server import BUILT_IN
from tests.loopback.wikidata import claim
from tests.sources.linking import heading, link, linked, number, numbers


def person(**claims):
    claims = {"P31": [claim({"id": "Q5"})], **claims}
    return from_item({"id": "Q1", "labels": {"mul": {"value": "Ida Nemo"}}, "claims": claims}).record


def time(text, precision):
    return claim({"time": f"{text}T00:00:00Z", "precision": precision})


def test_lc_is_never_sent_an_empty_query(services, client):
    assert client("loc").search([Agent(Kind.PERSON, (Heading("?"),))]) == [Answer()]
    assert not services.log


def test_old_lc_hit_is_not_linked_until_its_record_is_read(services):
    def without_more(request, reply):
        if not request.query:
            return record or reply
        return as_json({"hits": [hit | {"more": None} for hit in json.loads(reply.body)["hits"]]})

    services.alter_reply = without_more
    record = Reply(status=500)
    (outcome,) = link(MELVILLE.label, services=["loc"])
    assert (outcome.links, bool(outcome.failures)) == ((), True)
    record = None
    assert linked(link(MELVILLE.label, services=["loc"])[0]) == numbers(MELVILLE)


def test_decorated_label_of_an_lc_hit_is_not_the_heading():
    hit = {"uri": "http://id.loc.gov/authorities/names/n99000001", "suggestLabel": "Nemo, I. (USE Nemo, Ida)"}
    live = from_hit(hit | {"aLabel": "Nemo, Ida", "vLabel": "Nemo, I."})
    assert (live.label, live.record.variants[0].label, live.deprecated) == ("Nemo, Ida", "Nemo, I.", False)
    assert from_hit(hit | {"aLabel": "", "vLabel": "Nemo, I."}).deprecated


def test_lcs_link_that_wraps_the_lccn_is_no_viaf_cluster(client):
    (authority,) = client("loc").fetch([number(DVORAK, "lc")])[0].candidates
    assert authority.record.identifiers == (number(DVORAK, "lc"),)


def test_viaf_id_survives_scientific_notation(services, client):
    services.alter_reply = lambda request, reply: Reply(
        reply.body.replace(f": {DVORAK.viaf}", ": 7.70002123456789e+21")
    )
    (answer,) = client("viaf").search([heading(DVORAK.label).record])
    assert answer.candidates[0].identifier.value == DVORAK.viaf


@pytest.mark.parametrize(
    ("old", "new", "births"), [("", "", ("1819",)), (": 1819,", ": 0,", ()), ('"lived"', '"flourished"', ())]
)
def test_viaf_date_is_read_only_if_it_is_known_and_of_a_lifetime(services, client, old, new, births):
    services.alter_reply = lambda request, reply: Reply(reply.body.replace(old, new))
    assert client("viaf").fetch([number(MELVILLE, "viaf")])[0].candidates[0].record.births == births


@pytest.mark.parametrize(
    ("notice", "successor"), [({"ns0:redirect": {"ns0:directto": 27068555}}, number(MELVILLE, "viaf")), ({}, None)]
)
def test_abandoned_viaf_cluster_is_deprecated_and_names_any_successor(services, client, notice, successor):
    services.replay("viaf", as_json({"ns0:abandoned_viaf_record": {"ns0:viafID": 1, **notice}}))
    (authority,) = client("viaf").fetch([Identifier("viaf", "1")])[0].candidates
    assert (authority.deprecated, authority.successor) == (True, successor)


@pytest.mark.parametrize("body", ["{}", '{"searchRetrieveResponse": {"numberOfRecords": {"content": 4}}}'])
def test_viaf_reply_without_its_records_is_a_failure(services, client, body):
    services.replay("viaf", Reply(body))
    viaf = client("viaf")
    assert viaf.search([KNOWN_HEADING])[0].failure
    assert viaf.fetch([number(MELVILLE, "viaf")])[0].failure


@pytest.mark.parametrize("service", ["viaf", "isni", "wikidata"])
def test_more_hits_than_a_page_holds_are_noted(services, client, service):
    services.holdings = [everywhere(f"1001 $aMelville, Herman,$d{1900 + n}-", n + 1) for n in range(21)]
    assert client(service).search([KNOWN_HEADING])[0].incomplete


def test_isni_record_is_read_as_the_bytes_that_it_is(client):
    person, body = (
        answer.candidates[0] for answer in client("isni").fetch([number(e, "isni") for e in (DVORAK, SOCIETY)])
    )
    assert (person.label, body.label, body.record.kind) == (DVORAK.label, SOCIETY.label, Kind.ORGANIZATION)


def test_isni_filing_mark_is_dropped(client):
    assert client("isni").fetch([number(MELVILLE, "isni")])[0].candidates[0].record.titles == ("Moby Dick",)


def test_isni_diagnostic_is_a_failure_unless_it_is_the_one_for_success(services, client):
    services.replay("isni", isni.response(0, diagnostic=10))
    assert "did not carry out" in client("isni").search([KNOWN_HEADING])[0].failure
    services.replay("isni", isni.response(0))
    assert client("isni").search([KNOWN_HEADING]) == [Answer()]


def test_isni_record_without_a_number_is_passed_over(services, client):
    services.alter_reply = lambda request, reply: Reply(reply.body.replace("ISNIAssigned", "noISNI"))
    assert client("isni").search([KNOWN_HEADING]) == [Answer()]


def test_one_unknown_item_does_not_spoil_its_batch(client):
    asked = [Identifier("wikidata", each) for each in (MELVILLE.wikidata, wikidata.NEVER_MINTED, "Q7", DVORAK.wikidata)]
    answers = client("wikidata").fetch(asked)
    assert [(len(answer.candidates), answer.failure) for answer in answers] == [(1, ""), (0, ""), (0, ""), (1, "")]


def test_wikidata_batches_stay_within_its_limits(services, client):
    services.holdings = [everywhere("1001 $aNemo, Ida", n) for n in range(1, 121)]
    for scheme in ("wikidata", "isni"):
        answers = client("wikidata").fetch([number(entry, scheme) for entry in services.holdings])
        assert [answer.candidates[0].identifier.value for answer in answers] == [e.wikidata for e in services.holdings]
    assert len(services.log) == 3 + 10


def test_wikidata_gives_only_its_best_ranked_known_values():
    unknown = {"mainsnak": {"snaktype": "somevalue"}, "rank": "preferred"}
    record = person(
        P214=[claim("1"), claim("2", "preferred")],
        P244=[claim("n99000001", "deprecated"), claim("sh99000002"), unknown],
        P213=[claim("0000 0000 0000 001X")],
    )
    assert dict(record.identifiers) == {"wikidata": "Q1", "viaf": "2", "lcsh": "sh99000002", "isni": "000000000000001X"}


@pytest.mark.parametrize(
    ("text", "precision", "births"),
    [
        ("+1958-01-06", 11, ("1958-01-06",)),
        ("+1958-01-01", 9, ("1958",)),
        ("+1958-00-00", 11, ("1958",)),
        ("-0070-10-15", 10, ("-0070-10",)),
        ("+1900-00-00", 7, ()),
    ],
)
def test_wikidata_date_is_cut_to_its_precision(text, precision, births):
    assert person(P569=[time(text, precision)]).births == births


def test_pseudonym_is_no_variant_of_its_bearer():
    item = {"id": "Q1", "labels": {"en": {"value": "Ida Nemo"}}, "aliases": {"en": [{"value": "Quill"}]}}
    record = from_item(item | {"claims": {"P31": [claim({"id": "Q5"})], "P742": [claim("Quill")]}}).record
    assert (record.variants, record.related) == ((), ("Quill",))


@pytest.mark.parametrize("service", [*BUILT_IN, "gnd"])
@settings(max_examples=20)
@given(data=st.data())
def test_mangled_reply_is_read_or_is_a_failure(services, client, service, data):
    position, junk = data.draw(st.integers(0, 999)), data.draw(st.sampled_from([None, 0, 1.5, "", "x", [], [[]], {}]))

    def mangled(value, countdown):
        if next(countdown) == 0:
            return junk
        if isinstance(value, dict):
            return {key: mangled(member, countdown) for key, member in value.items()}
        return [mangled(member, countdown) for member in value] if isinstance(value, list) else value

    def alter_reply(request, reply):
        if reply.body.startswith("{"):
            return as_json(
                mangled(json.loads(reply.body), iter(range(position % (reply.body.count(":") + 1), -999, -1)))
            )
        parts = reply.body.split("<")
        return Reply("<".join(part for n, part in enumerate(parts) if n != position % len(parts)))

    services.alter_reply = alter_reply
    source = client(services.urls[service] if service == "gnd" else service, brief=True, cache_days=0)
    for answer in source.search([KNOWN_HEADING]) + source.fetch([number(MELVILLE, "lc")]):
        assert not (answer.failure and answer.candidates)
        assert all(isinstance(each.label, str) and each.identifier.value for each in answer.candidates)
