"""Wikidata's descriptions, from a synthetic stand-in on loopback and from a recorded reply."""

import json
from contextlib import closing
from pathlib import Path

import pytest

from reconcile.output.profiles import load_profiles
from reconcile.web.access import Access
from reconcile.web.app import portal_app
from reconcile.web.portal import Portal
from reconcile.web.served import ServedFolder
from sources.formats.wikidata_profiles import Profile, profile_of
from tests.loopback.messages import as_json
from tests.loopback.server import serving
from tests.loopback.wikidata import claim, error
from tests.reconcile.web.serving import visitor

WORKSPACE = Path(".bf-reconcile")
ITEMS = "Q880101", "Q880102", "Q880103"


def item(id):
    return {
        "id": id,
        "descriptions": {"en": {"value": f"<i>novelist</i> {id}"}},
        "sitelinks": {"enwiki": {"url": f"https://en.wikipedia.org/wiki/{id}"}},
        "claims": {"P18": [claim("Old.jpg", "deprecated"), claim("Other.jpg"), claim("Ada Quill?.jpg", "preferred")]},
    }


@pytest.fixture
def enrich(cli, monkeypatch):
    """Enrich three linked persons, with `answer` giving the reply for the ids of each request for profiles."""
    Path("in.ttl").write_text(
        "@prefix bf: <http://id.loc.gov/ontologies/bibframe/> .\n"
        + "".join(
            f"""<http://example.org/{id}#Work> a bf:Work ; bf:title [ bf:mainTitle "{name}" ] ;
                bf:contribution [ bf:agent <http://www.wikidata.org/entity/{id}> ] .
            <http://www.wikidata.org/entity/{id}> a bf:Person ; <http://www.w3.org/2000/01/rdf-schema#label> "{name}" .
            """
            for id, name in zip(ITEMS, ("Quill, Ada", "Marsh, Tobias", "Amsel, Traudl"), strict=True)
        )
    )
    with serving() as services:
        for name, url in services.environment.items():
            monkeypatch.setenv(name, url)

        def run(answer, *flags):
            asked = []

            def alter(request, reply):
                if "sitelinks/urls" not in request.query.get("props", ""):
                    return reply
                asked.append(request.query["ids"].split("|"))
                return answer(asked[-1])

            services.alter_reply = alter
            return cli("enrich", "in.ttl", "-o", "out.ttl", *flags), asked

        yield run


def whole(ids):
    return as_json({"entities": {id: item(id) for id in ids}})


def test_they_are_fetched_once_and_a_portrait_is_loaded_only_if_the_owner_says_so(enrich):
    assert enrich(whole)[1] == [list(ITEMS)] and enrich(whole)[1] == [] and enrich(whole, "--offline")[1] == []
    with closing(Portal(ServedFolder(WORKSPACE))) as portal:
        plain, with_portraits = (
            visitor(portal_app(portal, Access(), 9, portraits)).get("/entity", params={"uri": ITEMS[0]})
            for portraits in (False, True)
        )
    for page in plain, with_portraits:
        assert "&lt;i&gt;novelist&lt;/i&gt; Q880101" in page.text and "wikipedia.org/wiki/Q880101" in page.text
        assert 'href="https://commons.wikimedia.org/wiki/File:Ada_Quill%3F.jpg"' in page.text
    assert 'src="http' not in plain.text and "wikimedia" not in plain.headers["content-security-policy"]
    assert 'src="https://commons.wikimedia.org/wiki/Special:FilePath/Ada_Quill%3F.jpg?width=300"' in with_portraits.text
    assert "upload.wikimedia.org" in with_portraits.headers["content-security-policy"]


def test_what_a_reply_cut_short_lacks_is_asked_for_again(enrich):
    _, asked = enrich(lambda ids: whole(ids[:2]))
    assert asked == [list(ITEMS), [ITEMS[2]]] and all(load_profiles(WORKSPACE)[id].wikipedia for id in ITEMS)


def test_an_item_that_is_rejected_costs_the_others_nothing(enrich):
    enrich(lambda ids: error("no-such-entity") if ITEMS[1] in ids else whole(ids))
    assert [bool(load_profiles(WORKSPACE)[id].description) for id in ITEMS] == [True, False, True]


def test_a_failure_is_reported_and_not_remembered(enrich):
    run, _ = enrich(lambda ids: error("synthetic"))
    assert run.code == 0 and "no description for 3 agents" in " ".join((run.out + run.err).split())
    assert enrich(whole)[1] == [list(ITEMS)]


def test_an_address_that_is_not_wikipedias_is_dropped():
    assert profile_of({"descriptions": [], "sitelinks": {"enwiki": {"url": "javascript:x"}}}) == Profile()


def test_a_recorded_item_is_read(shared):
    reply = json.loads(
        (shared / "services/recordings/wikidata/wbgetentities_Q7747_person_large_2026.json").read_bytes()
    )
    profile = profile_of(reply["entities"]["Q7747"])
    assert "Russia" in profile.description and profile.wikipedia == "https://en.wikipedia.org/wiki/Vladimir_Putin"
    assert profile.portrait_credit.startswith("https://commons.wikimedia.org/wiki/File:")
