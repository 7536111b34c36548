from concurrent.futures import ThreadPoolExecutor

import pytest

from reconcile.decisions.storage import load_decisions
from tests.reconcile.web.serving import MELVILLE, client_of, fields_of, send, uri_of, visitor


def verbs(portal):
    return [decision.verb for decision in load_decisions(portal.queue.path)]


def test_an_answer_is_signed_and_undo_brings_the_question_back(client, portal):
    asked = client.get("/review")
    following = send(client, asked, answer="no", reviewer="Åsa", note="=1+1")
    [decision] = load_decisions(portal.queue.path)
    assert (decision.by.reviewer, decision.by.note) == ("Åsa", "=1+1")
    assert fields_of(following)["ticket"] != fields_of(asked)["ticket"] and 'value="Åsa"' in following.text
    again = send(client, following, undo=fields_of(following)["undo"])
    assert verbs(portal) == [] and fields_of(again)["ticket"] == fields_of(asked)["ticket"]


def test_skipping_moves_on_even_when_everything_has_been_skipped(client):
    page = client.get("/review")
    for _ in range(5):
        before, page = page, send(client, page, answer="defer")
        assert fields_of(page)["ticket"] != fields_of(before)["ticket"]


def test_two_reviewers_are_shown_different_questions(client):
    other = visitor(client.app)
    assert fields_of(client.get("/review"))["ticket"] != fields_of(other.get("/review"))["ticket"]


def test_a_contradiction_is_saved_only_if_the_reviewer_overrules(client, portal):
    asked = client.get("/review")
    send(client, asked, answer="yes", reviewer="first")
    conflict = send(client, asked, answer="no")
    assert conflict.status_code == 409 and "first" in conflict.text and verbs(portal) == ["link"]
    send(client, conflict, overrule="yes")
    assert verbs(portal) == ["not-link"]


def test_reviewers_at_once_lose_no_decision(client, portal):
    uris = [entity.uri for entity in portal.snapshot.index.entities if entity.kind == "instance"][:12]

    def label(share):
        own = client_of(portal)
        for uri in share:
            send(own, own.get("/edit", params={"uri": uri}), action="label", typed=f"Label of {uri}")

    with ThreadPoolExecutor(2) as threads:
        list(threads.map(label, (uris[::2], uris[1::2])))
    assert {decision.text for decision in load_decisions(portal.queue.path)} == {f"Label of {uri}" for uri in uris}


@pytest.mark.parametrize(
    ("fields", "verb"),
    [
        ({"action": "link", "authority": "Q42"}, "link"),
        ({"action": "unlink", "authority": "http://viaf.org/viaf/27068555"}, "not-link"),
        ({"action": "no-authority"}, "no-authority"),
        ({"action": "label", "label": "Melville, Herman"}, "label"),
        ({"action": "merge", "anyway": "yes", "other": "http://id.loc.gov/rwo/agents/n79021164"}, "same"),
    ],
)
def test_an_edit_becomes_a_decision_that_can_be_withdrawn(client, portal, fields, verb):
    listed = send(client, client.get("/edit", params={"uri": MELVILLE}), **fields)
    assert verbs(portal) == [verb] and "1 change not yet applied" in listed.text
    assert "up to date" in send(client, listed, withdraw=portal.queue.decisions().stored[0].id).text


def test_a_faulty_edit_saves_nothing(client, portal):
    page = client.get("/edit", params={"uri": MELVILLE})
    for fields, status in (
        ({"action": "split"}, 400),
        ({"action": "link", "authority": "nonsense"}, 400),
        ({"action": "merge", "anyway": "yes", "other": uri_of(client, "moby")}, 400),
        ({"action": "label", "typed": "x" * 2000}, 400),
        ({"action": "no-authority", "edition": "an older one"}, 409),
    ):
        assert send(client, page, **fields).status_code == status
    assert send(client, client.get("/review"), answer="yes", ticket="v1.damaged").status_code == 400
    assert verbs(portal) == []


def test_a_decision_is_shown_as_the_cataloguer_wrote_it(client):
    listed = send(client, client.get("/edit", params={"uri": MELVILLE}), action="link", authority="q42").text
    assert "<bdi>Melville, Herman, 1819-1891</bdi>" in listed and "Wikidata Q42" in listed


def test_a_skip_is_nothing_to_apply_and_an_undo_says_so(client):
    skipped = send(client, client.get("/review"), answer="defer")
    assert "to apply" not in skipped.text and "up to date" in client.get("/decisions").text
    assert "Undone." in send(client, skipped, undo=fields_of(skipped)["undo"]).text


def test_an_entitys_form_warns_of_a_decision_that_it_does_not_show_yet(client):
    page = client.get("/edit", params={"uri": MELVILLE})
    send(client, page, action="no-authority")
    assert "Apply it first" in client.get(page.url).text
    assert "Apply it first" not in page.text + client.get("/edit", params={"uri": uri_of(client, "twain")}).text
