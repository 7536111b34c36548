from pathlib import Path

from lxml import html

import reconcile
from clustering.findings import Comparison, Strictness
from clustering.frozen import changed
from clustering.records import Kind, Work
from clustering.weights import works
from reconcile.decisions.storage import Decisions
from reconcile.model.resolution import Resolution
from reconcile.output.report.page import write_report
from reconcile.review import edits
from tests.reconcile.records import Book, catalogue
from tests.reconcile.review.sample_run import BY, run

REPORT = Path("report.html")


def rows(section):
    page = html.parse(REPORT)
    cells = (row.xpath("th|td") for row in page.xpath(f"//section[@id='{section}']//tr[not(parent::thead)]"))
    return [[" ".join(cell.text_content().split()) for cell in row] for row in cells]


def text():
    return " ".join(html.parse(REPORT).find("body").text_content().split())


def test_the_report_agrees_with_the_run_and_loads_nothing(examples):
    result = reconcile.enrich(
        examples / "graph.ttl", authorities=examples / "authorities.ttl", offline=True, report=REPORT
    )
    agents = result.summary.levels["agents"]
    assert rows("change")[0][:4] == ["Agents", "", str(agents.mentions), str(agents.entities)]
    assert rows("coverage")[0][2:4] == [str(agents.entities), str(agents.linked)]
    assert rows("clusters")[0][0].startswith("Melville, Herman, 1819-1891")
    assert "LC n79006936" in rows("clusters")[0][1]
    assert [row[0] for row in rows("review")] == list(result.review[result.review.question != ""].heading)
    assert "authorities.ttl" in text()
    page = html.parse(REPORT)
    assert page.xpath("//section[@id='scores']//rect[@class='merged']")
    assert not page.xpath("//script | //link | //*[@src] | //*[@href][not(starts-with(@href, '#'))]")
    assert str(examples) not in REPORT.read_text("utf-8")


def test_the_thresholds_are_those_of_the_run():
    write_report(REPORT, run(), Decisions(), Strictness.STRICT)
    assert "Ask 60 Accept 125" in text()


def test_what_has_been_answered_awaits_no_review():
    resolution = run()
    decided = Decisions((edits.no_authority(resolution, resolution.entities[0], BY),))
    write_report(REPORT, resolution, decided, Strictness.NORMAL)
    assert [row[0] for row in rows("review")] == ["Smith, J.", "Толстой, Лев"]


def test_catalogue_text_stays_text():
    markup = '<b id="x">Smith & Sons</b>'
    resolution = run()
    entities = tuple(changed(entity, label=markup) for entity in resolution.entities)
    write_report(REPORT, changed(resolution, entities=entities), Decisions(), Strictness.NORMAL)
    assert rows("review")[0][0] == markup
    assert not html.parse(REPORT).xpath("//*[@id='x']")


def test_an_empty_run_and_failed_lookups_are_stated():
    write_report(
        REPORT, Resolution(("a.ttl",), (), (), (), (), (("VIAF is down.", 7),)), Decisions(), Strictness.NORMAL
    )
    for statement in ("Nothing was merged", "Nothing awaits review", "None was found", "Not checked: VIAF is down"):
        assert statement in text()


def test_faults_name_the_heading_and_its_record():
    names = [
        "$aOyelaran, Temperance,$d1905-1980",
        "$aOyelaran, Temperance,$d1950-1980",
        "$aQuillfeather, Ansel,$d1980-1901",
        "$aSmith, John,$d1901-1980",
        "$aSmith, John,$d1931-2001",
        "$aSmith, John",
        "$aSmith, John$c(Singer)",
        "$aTwain, Mark,$d1835-1910$0http://id.loc.gov/authorities/names/n00000001",
    ]
    titles = ["Alps", "Bees", "Coal", "Dams", "Eels", "Ferns", "Gulls", "Hats"]
    Path("names.ttl").write_text(
        "<http://id.loc.gov/authorities/names/n00000001> a <http://www.loc.gov/mads/rdf/v1#PersonalName> ; "
        '<http://www.w3.org/2004/02/skos/core#prefLabel> "Verne, Jules, 1828-1905" .'
    )
    reconcile.enrich(catalogue(map(Book, names, titles)), authorities="names.ttl", offline=True, report=REPORT)
    identifier, slip, impossible, undated = rows("faults")
    assert (identifier[1].startswith("LC n00000001: "), identifier[2]) == (True, "r7")
    assert slip == ["Oyelaran, Temperance, 1905-1980", "Kept apart from Oyelaran, Temperance, 1950-1980", "r0"]
    assert impossible == ["Quillfeather, Ansel, 1980-1901", "Died before being born", "r2"]
    assert undated == ["Smith, John", "Could be Smith, John, 1901-1980 or Smith, John, 1931-2001", "r5"]


def test_a_translation_without_its_translator_is_a_fault():
    resolution = run()
    untold = changed(resolution.questions[2].candidates[0], comparison=Comparison.of([works.TRANSLATOR_UNKNOWN]))
    entities = list(resolution.entities)
    entities[2] = changed(entities[2], record=Work(Kind.WORK), kind=Kind.WORK)
    questions = (changed(resolution.questions[2], candidates=(untold,)),)
    resolution = changed(resolution, entities=tuple(entities), questions=questions)
    write_report(REPORT, resolution, Decisions(), Strictness.NORMAL)
    assert rows("faults") == [["Толстой, Лев", "May be the translation in a [b]%", "1E5"]]
