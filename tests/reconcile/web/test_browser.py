"""Drives the portal in a real Chromium, on the example catalogue."""

import re
import shutil
from threading import Thread

import pytest
from playwright.sync_api import expect, sync_playwright

from reconcile.web.access import Access
from reconcile.web.app import portal_app
from reconcile.web.listening import address_of, listen, server_for

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
QUIET = [
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
]  # fmt: skip
PATIENCE = 120_000

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH")


@pytest.fixture(scope="module")
def tab(catalogue):
    with listen("127.0.0.1", 0) as listener, sync_playwright() as playwright:
        server, home = server_for(portal_app(catalogue, Access(), 60)), address_of(listener)
        (thread := Thread(target=server.run, args=([listener],))).start()
        try:
            page = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET).new_page(base_url=home)
            page.set_default_timeout(PATIENCE)
            expect.set_options(timeout=PATIENCE)
            faults = []
            page.on("pageerror", lambda error: faults.append(error))
            page.on("request", lambda request: request.url.startswith(home) or faults.append(request.url))
            yield page
            assert not faults
        finally:
            server.should_exit = True
            thread.join()


def find(tab, words):
    tab.goto("/")
    tab.get_by_role("searchbox").fill(words)
    tab.keyboard.press("Enter")
    tab.wait_for_url(re.compile(r"\?q="))
    return tab.get_by_role("region", name="Results")


def press(tab, key):
    with tab.expect_navigation():
        tab.keyboard.press(key)


def test_from_a_search_to_a_person_an_opus_and_the_library_that_holds_it(tab):
    find(tab, "jules verne").get_by_role("link", name="Verne, Jules, 1828-1905", exact=True).click()
    expect(tab.get_by_role("complementary")).to_contain_text("Verne, Jules Gabriel")
    tab.get_by_role("link", name="Tour du monde en quatre-vingts jours", exact=True).click()
    tab.locator("section", has=tab.get_by_role("heading", name="French")).get_by_role("link").first.click()
    copy = tab.locator(".copies li", has_text="R VER t")
    expect(copy).to_contain_text("Bibliothèque de la Rivière")
    expect(copy.get_by_role("link", name="In its catalogue")).to_have_attribute("href", re.compile(r"\?id=R1$"))
    copy.get_by_role("link", name="Record R1").click()
    expect(tab.locator(".marc")).to_contain_text("$aVerne$bJules")


def test_a_slash_leads_to_the_box_and_is_not_typed_there(tab):
    for address in ("/", "/agent/2"):
        tab.goto(address)
        tab.keyboard.type("/a/b")
        expect(tab.get_by_role("searchbox")).to_have_value("a/b")


def test_pages_fit_a_phone(tab):
    size = tab.viewport_size
    tab.set_viewport_size({"width": 340, "height": 700})
    for address in ("/", "/agent/2", "/review", "/record?library=riviere&id=R1"):
        assert tab.goto(address).ok and tab.evaluate("document.documentElement.scrollWidth") <= 340
    tab.set_viewport_size(size)


def test_the_rerun_obeys_a_judgment_and_a_split(tab):
    persons = tab.locator(".items .tag.person")
    pair = [link.get_attribute("href") for link in find(tab, "lacombe").get_by_role("link", name="Lacombe").all()]
    assert len(pair) == 2

    tab.goto("/review")
    press(tab, "n")
    press(tab, "u")
    expect(tab.get_by_role("heading", level=1)).to_have_text("Are these two the same?")
    press(tab, "y")

    find(tab, "verne").get_by_role("link", name="Verne, Jules, 1828-1905", exact=True).click()
    tab.get_by_role("link", name="Split, merge or link").click()
    tab.locator("#split").get_by_label("Verne, Jules Gabriel").check()
    tab.get_by_role("button", name="Split off").click()
    expect(tab.get_by_role("status")).to_contain_text("2 changes not yet applied")
    tab.get_by_role("button", name="Apply").click()
    expect(tab.get_by_role("status")).to_contain_text("up to date")

    find(tab, "verne")
    expect(persons).to_have_count(2)
    find(tab, "lacombe")
    expect(persons).to_have_count(1)
    assert len({tab.goto(address).url for address in pair}) == 1
