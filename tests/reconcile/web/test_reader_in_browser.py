"""Does a reader's tasks in a real Chromium, and checks each kind of page with axe-core, at both widths."""

import re
import shutil
from threading import Thread

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from reconcile.web.access import Access
from reconcile.web.app import portal_app
from reconcile.web.listening import address_of, listen, server_for
from tests.reconcile.web.serving import client_of, uri_of

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
LOOPBACK_ONLY = [
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]  # fmt: skip
PATIENCE = 120_000
WIDE, PHONE = {"width": 1280, "height": 900}, {"width": 340, "height": 700}

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH")


@pytest.fixture(scope="module")
def browser_tab(reading_room):
    with listen("127.0.0.1", 0) as listener, sync_playwright() as playwright:
        server, home = server_for(portal_app(reading_room, Access(), 60)), address_of(listener)
        (thread := Thread(target=server.run, args=([listener],))).start()
        try:
            page = playwright.chromium.launch(executable_path=CHROMIUM, args=LOOPBACK_ONLY).new_page(base_url=home)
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


@pytest.fixture
def tab(browser_tab):
    browser_tab.set_viewport_size(WIDE)
    browser_tab.emulate_media(color_scheme="light")
    return browser_tab


def find(tab, words):
    tab.goto("/")
    tab.get_by_role("searchbox").fill(words)
    tab.keyboard.press("Enter")
    tab.wait_for_url(re.compile(r"\?q="))
    return tab.get_by_role("region", name="Results")


def follow(tab, name, within=None):
    with tab.expect_navigation():
        (within or tab).get_by_role("link", name=name).first.click()


def test_from_an_isbn_to_the_edition_its_series_and_its_subject(tab):
    follow(tab, "Tides of the estuary", find(tab, "0-306-40615-2").locator(".matching"))
    expect(tab.locator(".copies b")).to_have_text(["North Library", "South Library"])
    follow(tab, "Harbour classics")
    expect(tab.locator(".volume")).to_have_text(["no. 2", "IX", "v. 12"])
    follow(tab, "Tides of the estuary")
    expect(tab.locator("#summary")).to_contain_text("1 edition")
    follow(tab, "Salt marsh ecology--England")
    expect(tab.locator(".items .name")).to_have_text(["Tides of the estuary", "Tides"])


def test_a_translators_name_leads_to_the_translation(tab):
    results = find(tab, "slussen halloran")
    expect(results).to_contain_text("with Halloran, Imogen")
    follow(tab, "The lock keeper", results)
    expect(tab.get_by_role("complementary")).to_contain_text("Halloran, Imogen, 1955-translator")


def test_filters_stay_in_sight_and_can_be_removed_even_when_nothing_is_found(tab):
    find(tab, "slussen")
    follow(tab, "Swedish", tab.get_by_role("complementary"))
    tab.get_by_label("A year, or a span of years").fill("1980-1999")
    tab.keyboard.press("Enter")
    expect(tab.get_by_role("heading", name="0 results")).to_be_visible()
    expect(tab.get_by_role("list", name="Active filters")).to_contain_text("Year: 1980–1999")
    follow(tab, "Remove Language: Swedish")
    expect(tab.locator(".matching a")).to_have_text(["The lock keeper"])


def test_a_persons_timeline_leads_to_the_books_of_that_year(tab):
    follow(tab, "Quill, Ada", find(tab, "ada quill"))
    follow(tab, "1975: 1 edition")
    expect(tab.locator(".items .name")).to_have_text(["The X.Y.Z. letters"])


def test_arabic_is_shown_with_its_romanisation_and_runs_from_the_right_in_marc(tab):
    follow(tab, "المدينة البعيدة : رواية al-Madīnah", find(tab, "مدينة بعيدة"))
    follow(tab, "Record n 4/a")

    def starts(text):
        subfields = tab.locator(".marc tr", has_text=text).locator("span").all()
        return [subfield.bounding_box()["x"] for subfield in subfields]

    arabic, romanised = starts("رواية"), starts("riwāyah")
    assert len(arabic) == 3 and arabic == sorted(arabic, reverse=True) and romanised == sorted(romanised)


@pytest.mark.parametrize("size", [WIDE, PHONE])
def test_the_keyboard_alone_narrows_a_search_and_reaches_a_record(tab, size):
    def choose(text):
        for _ in range(80):
            tab.keyboard.press("Tab")
            if tab.evaluate("document.activeElement.innerText").strip().lower().startswith(text.lower()):
                return tab.keyboard.press("Enter")
        pytest.fail(f"Tab never reached {text}")

    def go(text):
        with tab.expect_navigation():
            choose(text)

    tab.set_viewport_size(size)
    find(tab, "lindqvist")
    if size is PHONE:
        choose("Language")
    for text in "German", "Die Schleuse", "Record s3":
        go(text)
    expect(tab.locator(".marc")).to_contain_text("Traudl Amsel")


@pytest.fixture(scope="module")
def every_kind_of_page(reading_room):
    reader = client_of(reading_room)
    entities = [uri_of(reader, words) for words in ("ada quill", "slussen", "madinah", "salt marsh ecology england")]
    edition = reader.get("/api/entity", params={"uri": entities[2]}).json()["instances"][0]["href"]
    return [
        "/", "/?q=slussen&library=south&year=1900-2020", "/?q=nothing+here", edition, "/series?title=harbour+classics",
        *(f"/entity?uri={uri}" for uri in entities), f"/entity?uri={entities[1]}&language=eng", "/member/north",
        "/holding/north/n1", "/record?library=north&id=n+4%2Fa", "/api", "/sparql?query=SELECT+*+{?s+?p+?o}+LIMIT+3",
        "/nowhere", f"/reconcile/preview?id={entities[0]}", f"/edit?uri={entities[0]}", "/review", "/decisions",
        "/sign-in",
    ]  # fmt: skip


@pytest.mark.parametrize(("size", "colours"), [(WIDE, "light"), (PHONE, "dark")])
def test_every_kind_of_page_fits_and_has_no_serious_fault_of_accessibility(tab, every_kind_of_page, size, colours):
    tab.set_viewport_size(size)
    tab.emulate_media(color_scheme=colours)
    axe, faults = Axe(), []
    for address in every_kind_of_page:
        assert tab.goto(address).ok or address == "/nowhere"
        if tab.evaluate("document.documentElement.scrollWidth") > size["width"]:
            faults.append((address, "too wide"))
        for fault in axe.run(tab).response["violations"]:
            if fault["impact"] in ("serious", "critical"):
                faults.append((address, fault["id"], fault["nodes"][0]["html"]))
    assert not faults
