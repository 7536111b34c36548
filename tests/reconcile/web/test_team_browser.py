"""Two reviewers at once, each in a Chromium session of their own, on a catalogue that has each sort of question."""

from contextlib import closing
from threading import Thread

import pytest
from playwright.sync_api import expect, sync_playwright

from clustering.records import Kind
from reconcile.decisions.storage import load_decisions
from reconcile.web.access import Access
from reconcile.web.app import portal_app
from reconcile.web.listening import address_of, listen, server_for
from reconcile.web.portal import Portal
from reconcile.web.served import ServedFolder
from tests.reconcile.review.team_catalogue import QUILL_LCCN, Build, position_in, write_catalogue
from tests.reconcile.web.test_browser import CHROMIUM, PATIENCE, QUIET, press

TOKEN = "a token for the tests"

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH")


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    write_catalogue(folder := tmp_path_factory.mktemp("team"))
    Build(folder)
    with closing(Portal(ServedFolder(folder, folder))) as portal, listen("127.0.0.1", 0) as listener:
        server = server_for(portal_app(portal, Access(token=TOKEN), 60))
        (thread := Thread(target=server.run, args=([listener],))).start()
        try:
            with sync_playwright() as playwright:
                expect.set_options(timeout=PATIENCE)
                yield portal, address_of(listener), playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture
def portal(served):
    yield served[0]
    served[0].queue.path.unlink(missing_ok=True)
    served[0].queue._viewing.clear()


@pytest.fixture
def sign_in(served, portal):
    _, home, browser = served

    def open_session(name):
        tab = browser.new_page(base_url=home)
        tab.set_default_timeout(PATIENCE)
        tab.goto("/sign-in")
        tab.get_by_label("Your name").fill(name)
        tab.get_by_label("Token").fill(TOKEN)
        press(tab, "Enter")
        return tab

    yield open_session
    for context in browser.contexts:
        context.close()


def click(tab, name, role="button"):
    with tab.expect_navigation():
        tab.get_by_role(role, name=name, exact=True).click()


def entity(portal, name, kind=Kind.PERSON):
    resolution = portal.snapshot.index.resolution
    return resolution.entities[position_in(resolution, name, kind)]


def go_to(tab, portal, wanted):
    """Open the first question that fits, and return its id."""
    progress = portal.queue.progress(portal.snapshot.index.served.run)
    id = next(one.id for one in progress.questions if wanted(one, progress.doubts.entity(one.parts[0].entity).label))
    tab.goto(f"/review?question={id}")
    return id


def about_vandersloot(question, label):
    return label == "Vandersloot, Imogen"


def shown(tab):
    return tab.locator("#answer [name=question]").input_value()


def stored(portal):
    return [(decision.verb, decision.by.reviewer) for decision in load_decisions(portal.queue.path)]


def test_one_sorts_a_heading_while_another_has_the_next_question_and_undo_returns_to_it(portal, sign_in):
    day, night = sign_in("Day desk"), sign_in("Night desk")
    sorting = shown(day)
    assert shown(night) != sorting
    expect(day.get_by_role("heading", level=1)).to_contain_text("Brown, Ray")
    for title in ("Tides of the estuary", "Chess endings"):
        day.locator(".sorting > li", has=day.get_by_role("link", name=title)).get_by_label("Group A").check()
    day.locator(".rest").get_by_label("On its own").check()
    press(day, "y")
    assert stored(portal) == [("same", "Day desk"), ("different", "Day desk"), ("different", "Day desk")]
    assert shown(day) not in (sorting, shown(night))

    press(night, "s")
    press(day, "u")
    assert shown(day) == sorting and stored(portal) == [("defer", "Night desk")]


def test_a_rival_can_be_chosen_and_a_colleague_who_disagrees_is_told(portal, sign_in):
    day, night = sign_in("Day desk"), sign_in("Night desk")
    for tab in (day, night):
        asked = go_to(tab, portal, about_vandersloot)
    candidates = day.get_by_role("navigation", name="Candidates")
    for text in ("1931-2001", "Weaving lace", "1962-", "Weaving rugs"):
        expect(candidates).to_contain_text(text)
    expect(day.get_by_role("link", name="Weaving baskets")).to_be_visible()
    press(day, "2")
    press(day, "y")
    assert shown(day) != asked

    press(night, "0")
    expect(night.get_by_role("main")).to_contain_text("Day desk")
    click(night, "Overrule it")
    night.goto("/decisions")
    night.get_by_label("Reviewer").select_option("Day desk")
    click(night, "Find")
    expect(night.locator(".ledger > li")).to_have_count(1)
    expect(night.locator(".ledger .reason")).to_contain_text("Overruled by")


def test_like_questions_are_answered_together(portal, sign_in):
    tab = sign_in("Day desk")
    go_to(tab, portal, lambda question, _: question.alike)
    press(tab, "a")
    expect(tab.locator(".alike > li")).to_have_count(3)
    tab.locator(".alike").get_by_role("checkbox").last.uncheck()
    press(tab, "y")
    assert stored(portal) == [("same", "Day desk")] * 2
    press(tab, "u")
    assert not stored(portal)


def test_a_pasted_identifier_names_its_holder_and_offers_a_merge(portal, sign_in):
    tab = sign_in("Day desk")
    tab.goto(f"/edit?uri={entity(portal, 'original').uri}")
    tab.get_by_label("Authority to link").fill(QUILL_LCCN)
    click(tab, "Link")
    expect(tab.get_by_role("heading", level=1)).to_have_text("Quill, Ada, 1931- has LC n81000001 already")
    assert not stored(portal)
    click(tab, "Merge the two")
    assert stored(portal) == [("same", "Day desk")]


def test_signing_out_ends_the_session_even_for_a_copy_of_its_cookies(portal, sign_in):
    tab, other = sign_in("Day desk"), sign_in("Night desk")
    cookies = tab.context.cookies()
    click(tab, "Sign out")
    assert tab.goto("/review").status == 403
    tab.context.add_cookies(cookies)
    assert tab.goto("/review").status == 403 and other.goto("/review").ok


def test_an_opus_is_edited_applied_and_has_its_history(portal, sign_in):
    day, night = sign_in("Day desk"), sign_in("Night desk")
    opus = entity(portal, "french", Kind.WORK).opus
    day.goto(f"/edit?uri={opus}")
    day.locator("#opus").get_by_label("German").check()
    click(day, "Take out")
    day.get_by_role("button", name="Apply").click()
    expect(day.get_by_role("status")).to_contain_text("up to date")

    night.goto(f"/edit?uri={opus}&q=tide+table")
    night.locator("#merge").get_by_label("The tide table").check()
    click(night, "Add or merge")
    day.reload()
    expect(day.get_by_role("status")).to_contain_text("1 change not yet applied")
    night.get_by_role("button", name="Apply").click()
    expect(night.get_by_role("status")).to_contain_text("up to date")
    assert [entity(portal, name, Kind.WORK).opus for name in ("original", "german")] == [opus, ""]

    day.goto(f"/edit?uri={opus}")
    click(day, "History", "link")
    expect(day.locator(".ledger .tag")).to_have_text(["Applied", "Applied"])
    day.goto(f"/decisions?entity={entity(portal, 'quill').uri}")
    expect(day.locator(".ledger")).to_contain_text("No decision fits")
