from itertools import combinations

import pytest

from clustering.compare.works import WorkRules
from clustering.compare.works.people import Credit
from clustering.engine.merging import cluster
from clustering.factory import rules_for_records
from clustering.findings import Thresholds
from clustering.pooling import pool
from clustering.records import Relation, Title
from tests.clustering.works.describing import AUTHOR, agent, body, clustered, groups, number, stub, work

SURVEY = body("Coastal Survey Office")
ROOK, VANE = agent("Rook, Edith", "trl"), agent("Vane, Conrad", "trl")
BAND, BATON = agent("Tromsø Kammerorkester", "prf", corporate=True), agent("Ferrante, Ugo", "cnd")
IMPRINT = {"years": 1974, "publishers": "Harbour Press", "extents": "212 p."}
HEARING = "hearing before the standing committee on harbours, lights and pilotage of the lower house"
CROSSING = Relation("relatedto", "Winter ferry crossing", AUTHOR)
CONTENTS = tuple(Relation("part", title, AUTHOR) for title in ("Ebba", "Winter ferry"))


def translation(*others, **fields):
    return work("The salt road", AUTHOR, *others, under="Saltvägen$lEnglish", **fields)


def symphony(title, *others, no=2, content="prm", **fields):
    under = f"Symphonies,$nno. {no},$rD minor"
    return work(title, AUTHOR, *others, language="", content=content, under=under, **fields)


def film(director, *cast, **fields):
    return work("The salt road", None, agent(director, "drt"), *map(agent, cast), content="tdi", **fields)


def sheet(place, scale):
    return work(f"Sjökort : {place}", SURVEY, content="cri", scales=f"Scale {scale}", years=1980)


def report(title="Tides and currents of the outer skerries", by=SURVEY, **fields):
    return work(title, by, **IMPRINT | fields)


def collection(*titles):
    return work("Ebba and Nils", relations=tuple(Relation("part", title, AUTHOR) for title in titles))


def game(title="Skerry pilot", content="cop", **fields):
    return work(title, body("Lantern Games"), content=content, years=2004, publishers="Lantern", **fields)


def tune(statement, *others):
    return work("Skerry waltz", AUTHOR, *others, content="ntm", statements=statement)


def bare_report(extent):
    return work("Bridge across the sound at the outer skerries", SURVEY, years=1924, extents=extent)


def volume(title, isbn):
    return work(title, numbers=["isbn:9", isbn], **IMPRINT)


SAME = {
    "plates after the pages": (work("Salt road", extents="278, 16 p."), work("Salt road", extents="278, xi, [2] p.")),
    "one arranger": (tune("arranged by Edith Rook"), tune("M. Lindqvist", agent("Rook, Edith"))),
    "no imprint, in print and online": (bare_report("1 volume"), bare_report("1 online resource")),
    "contents entered under the whole": (
        collection("Ebba", "Winter ferry"),
        collection("Salt. Ebba", "Salt. Winter ferry"),
    ),
    "capitals and accents": (work("Över älven"), work("OVER ALVEN")),
    "umlaut spelled out": (work("Haus der Brüder"), work("Haus der Brueder")),
    "article dropped": (work("The salt road"), work("Salt road")),
    "article at the end": (work("The salt road"), work("Salt road, The")),
    "ampersand": (work("Salt & iron"), work("Salt and iron")),
    "American spelling": (work("The colour of the harbour"), work("The color of the harbor")),
    "short range of years": (work("Gotland at war, 1939-1945"), work("Gotland at war 1939-45")),
    "subtitle left out": (work(Title("Salt", "how a mineral built the north")), work("Salt")),
    "subtitle run in": (work(Title("Salt", "how it built the north")), work("Salt: how it built the north.")),
    "publishers' labels": (work("The salt road : a novel"), work("The salt road : an Inspector Holm mystery")),
    "alternative title": (work("Ebba, or, The salt road"), work("Ebba")),
    "volume abbreviated": (work(Title("Salt", "", "Volume 1", "Mines")), work("Salt. Vol. I, Mines")),
    "author as added entry": (work("The salt road"), work("The salt road", None, agent(AUTHOR))),
    "author only transcribed": (work("The salt road"), work("The salt road", None, statements="by M. Lindqvist")),
    "pictures in a text": (work("The salt road"), work("The salt road", content="sti txt")),
    "first edition unsaid": (work("Salt road", editions="1st Harbour ed.", publishers="Harbour"), work("Salt road")),
    "reprint called an edition": (work("Salt road", **IMPRINT), work("Salt road", editions="3. uppl.", **IMPRINT)),
    "one revision": (work("Salt", editions="2nd ed., rev."), work("Salt", editions="Second edition, revised")),
    "one translator": (translation(ROOK), translation(agent("Rook, Edith"), statements="translated by E. Rook")),
    "translator only transcribed": (translation(ROOK), translation(statements="M. Lindqvist ; tr. by Edith Rook")),
    "one publisher's translation": (translation(ROOK, publishers="Harbour"), translation(publishers="Harbour Press")),
    "generic title, one publication": (work("Poems", **IMPRINT), work("Poems", **IMPRINT)),
    "brief record with the ISBN": (
        work("Walking the salt road : ten routes", numbers=["isbn:1"]),
        work("Walking salt road", "Maren Lindqvist", numbers=["isbn:1"]),
    ),
    "wrong language code": (
        work("Salt road", numbers=["isbn:1"]),
        work("Salt road", language="swe", numbers=["isbn:1"]),
    ),
    "Norwegian coded broadly": (work("Saltvegen", language="nno"), work("Saltvegen", language="nor")),
    "a body's report in two formats": (
        work("Tides of the outer skerries", SURVEY, **IMPRINT),
        work("Tides of the outer skerries", SURVEY, years=1974, extents="1 online resource (212 pages)"),
    ),
    "other physical format": (
        work("Annual report", SURVEY, numbers=["oclc:7"]),
        work(
            "Annual report",
            SURVEY,
            years=2020,
            relations=Relation("otherphysicalformat", "Annual report", identifiers=(number("oclc:7"),)),
        ),
    ),
    "a serial by its ISSN": (
        work("Skerry", None, issuances="serl", numbers=["issn:1"]),
        work("Skerry : journal of the pilots' guild", None, issuances="serl", numbers=["issn:1"]),
    ),
    "a score under two title pages": (symphony("Symphony no. 2", content="ntm"), symphony("Sinfonie", content="ntm")),
    "a recording reissued": (symphony("Symphony no. 2", BAND, BATON), symphony("Zweite Sinfonie", BAND, BATON)),
    "a film reissued": (film("Aho, Pia", years=1999), film("Aho, Pia", "Berg, Ola", years=2010)),
    "a reproduction with its own date": (report(), report(years=1976, extents="3 microfiches (212 p.)")),
    "printer for publisher": (report(), report(publishers="Crown Stationery")),
    "a unit of the body": (
        report(by=body("Coastal Survey Office Board")),
        report(by=body("Coastal Survey Office Board. Tides Unit")),
    ),
    "a slip in one printing": (report(), report("Tides and currents of the outer skeries")),
    "a long subtitle cut": (report(f"Tides : {HEARING}"), report(f"Tides : {HEARING.replace(' standing', '')}")),
    "language from the uniform title": (translation(**IMPRINT), translation(language="swe", **IMPRINT)),
    "one publication, fewer translators": (translation(ROOK, VANE, **IMPRINT), translation(ROOK, **IMPRINT)),
    "a novel reprinted": (work("Ebba : a novel", extents="90 p."), work("Ebba", editions="5. utg.", extents="140 p.")),
    "corrected printing": (work("Salt", **IMPRINT), work("Salt", editions="Corr. print.", **IMPRINT)),
    "a manuscript and its edition": (work("Voyage to Utö", manuscript=True), work("Voyage to Utö")),
    "a game for two machines": (game(editions="PC ed."), game(editions="Console ed.")),
    "one map": (sheet("Utö", "1:50 000"), sheet("Utö", "1:50,000")),
}
DIFFERENT = {
    "a script and its programme": (work("Thaw", extents="45 bl."), work("Thaw", extents="1 fold. ark")),
    "a second play after a semicolon": (work("Thaw"), work(Title("Thaw", "a play in two acts ; Dusk : a farce"))),
    "a second title after and": (work("Thaw"), work(Title("Thaw", "and, Night watch"))),
    "a story and four stories": (work("Nils", extents="76 p."), work("Nils : four funny stories", extents="104 p.")),
    "for flute and for piano": tuple(work("Reel", content="ntm", editions=name) for name in ("Flute", "Easy piano")),
    "the author's play of a novel": (work("Thaw", genres="Mystery fiction"), work("Thaw : a play in two acts")),
    "coded as drama and as fiction": (work("Thaw", genres="fiction"), work("Thaw", genres="drama")),
    "other contents": (collection("Ebba", "Winter ferry"), collection("Thaw", "Night watch")),
    "more stories": (work("Ebba : stories of the north"), work("Ebba : more stories of the north")),
    "a word added to a short subtitle": (report("Tide tables : Holm"), report("Tide tables : Holm Sound")),
    "a report and its summary": (work("Salt mining"), work("Salt mining : executive summary")),
    "a second work traced": (work("Thaw"), work("Thaw : Wintre ferry crossing", relations=CROSSING)),
    "two arrangers": (tune("arranged by Edith Rook"), tune("M. Lindqvist ; arr. Conrad Vane")),
    "an arrangement and the original": (tune("M. Lindqvist"), tune("", agent("Vane, Conrad", "arr"))),
    "two watercolours": (work("Sea holly", content="sti"), work("Sea holly", content="sti")),
    "nothing but a title and a year": (bare_report("1 online resource"), bare_report("1 online resource.")),
    "translators without roles": (
        translation(agent("Rook, Edith"), publishers="Harbour", years=1970),
        translation(agent("Vane, Conrad"), publishers="Harbour", years=1999),
    ),
    "volumes under a set's ISBN": (volume("Thaw", "isbn:1"), volume("Winter ferry", "isbn:2")),
    "other author": (work("The salt road"), work("The salt road", "Okafor, Ben")),
    "adapter who credits the author": (work("The salt road"), work("The salt road", "Okafor, Ben", agent(AUTHOR))),
    "generic title alone": (work("Poems", years=1950), work("Poems", years=1980)),
    "no author": (work("Transactions", None, years=1974), work("Transactions", None, years=1974)),
    "other volume": (work(Title("Salt", "", "Book 1")), work(Title("Salt", "", "Book 2"))),
    "a volume and the set": (work("Salt"), work("Salt : volume 2")),
    "other years": (work("Gotland at war, 1914-1918"), work("Gotland at war, 1939-1945")),
    "one word": (work("Bronze Age boats", None, agent(AUTHOR)), work("Iron Age boats", None, agent(AUTHOR))),
    "sequel": (work("Ebba : the early years"), work("Ebba : exile and return")),
    "other language": (work("Ebba"), work("Ebba", language="ger")),
    "code against uniform title": (translation(ROOK), translation(ROOK, language="swe")),
    "other Norwegian": (work("Ebba", language="nob"), work("Ebba", language="nno")),
    "other translator": (translation(ROOK), translation(VANE)),
    "translator unknown": (translation(ROOK, publishers="Harbour"), translation(publishers="Lantern")),
    "revised": (work("Salt"), work("Salt", editions="2nd ed., rev. and enl.")),
    "second edition of other length": (
        work("Salt", extents="90 p."),
        work("Salt", editions="2nd ed.", extents="140 p."),
    ),
    "abridged": (work("The salt road"), work("The salt road", editions="Gekürzte Ausg.")),
    "retold": (work("The salt road"), work("The salt road", statements="retold by Ann Hale")),
    "comic": (work("The salt road"), work("The salt road", genres="Graphic novels")),
    "novel and play": (work("The salt road : a novel"), work("The salt road : a play in two acts")),
    "story and collection": (work("The salt road", extents="24 p."), work("The salt road", extents="310 p.")),
    "reading": (work("The salt road"), work("The salt road", content="spw")),
    "readers unknown": (work("The salt road", content="spw"), work("The salt road", content="spw")),
    "reused ISBN": (work("The salt road", numbers=["isbn:1"]), work("Drip irrigation", numbers=["isbn:1"])),
    "ISBN of a set": (work("Salt. Volume 1", numbers=["isbn:1"]), work("Salt. Volume 2", numbers=["isbn:1"])),
    "another year's report": (
        work("Tides of the outer skerries", SURVEY, years=1974),
        work("Tides of the outer skerries", SURVEY, years=1975),
    ),
    "serials of one title": (
        work("Skerry", None, years=1971, publishers="Pilots' Guild", numbers=["issn:1"]),
        work("Skerry", None, years=1971, publishers="Lakeside Poets", numbers=["issn:2"]),
    ),
    "the cataloguer says so": (
        work("The salt road", numbers=["oclc:7"]),
        work("The salt road", relations=Relation("otheredition", "Salt road", identifiers=(number("oclc:7"),))),
    ),
    "other symphony": (symphony("Symphony", BATON), symphony("Symphony", BATON, no=3)),
    "other performers": (symphony("Symphony no. 2", BATON), symphony("Symphony no. 2", agent("Sato, Rin", "cnd"))),
    "other session": (
        symphony("Symphony no. 2", BAND, BATON, notes="Recorded in Oslo, 1962."),
        symphony("Symphony no. 2", BAND, BATON, notes="Recorded in Oslo, 1977."),
    ),
    "remake": (film("Aho, Pia", AUTHOR), film("Berg, Ola", AUTHOR)),
    "next year, same length": (report(), report(years=1975)),
    "an annual report online": (
        report("Annual report of the pilots of the skerries"),
        report("Annual report of the pilots of the skerries", years=1975, extents="1 online resource (212 p.)"),
    ),
    "one word of a report": (report(), report("Tides and currents of the inner skerries")),
    "one word of a short subtitle": (report("Hazard sheet : methyl bromide"), report("Hazard sheet : bromide")),
    "one word of a person's subtitle": (
        work("Soils : Adams County", **IMPRINT),
        work("Soils : Brown County", **IMPRINT),
    ),
    "reviews by one critic": (work("[Anmeldelse]", years=2001), work("[Anmeldelse]", years=2002)),
    "another chapter": (report(), report(extents="190 p.")),
    "another number in the series": (report(series_numbers="no. 94-546"), report(series_numbers="94-547")),
    "another date of issue": (report(notes='"May 1974."'), report(notes='"Nov. 1974"--Cover.')),
    "named volumes of one ISBN": (
        work(Title("Salt", "", "1", "Mines"), numbers=["isbn:1"]),
        work(Title("Salt", "", "2", "Roads"), numbers=["isbn:1"]),
    ),
    "a boxed set with the book's ISBN": (
        work("The salt road", numbers=["isbn:1"]),
        work("The salt road and other journeys", numbers=["isbn:1"], relations=CONTENTS),
    ),
    "a story sold by itself": (work("Ebba : a Holm short story"), work("Ebba", extents="240 p.")),
    "two collections": (work("Inspector Holm : the complete stories"), work("Inspector Holm : six classic tales")),
    "dramatised": (work("The salt road"), work("The salt road", notes="A play based on the novel.")),
    "editions by year": (
        work("Infant diet", editions="1938 edition", extents="100 p.", publishers="Harbour"),
        work("Infant diet", editions="1940 edition", extents="110 p.", publishers="Harbour"),
    ),
    "two manuscripts": (work("Voyage to Utö", manuscript=True), work("Voyage to Utö", manuscript=True, years=1950)),
    "a game and its sequel": (game(), game("Skerry pilot II")),
    "a game and its novel": (game(), game(content="txt")),
    "other sheet": (sheet("Utö", "1:50 000"), sheet("Landsort", "1:50 000")),
    "other scale": (sheet("Utö", "1:50 000"), sheet("Utö", "1:10 000")),
    "other release of a program": (
        work("Tide tables", content="cop", editions="Version 2.1"),
        work("Tide tables", content="cop", editions="Version 2.2"),
    ),
}
EVERY = list(dict.fromkeys(record for pair in (*SAME.values(), *DIFFERENT.values()) for record in pair))


@pytest.mark.parametrize("pair", SAME.values(), ids=SAME)
def test_one_work(pair):
    assert groups(*pair) == [[0, 1]]


@pytest.mark.parametrize("pair", DIFFERENT.values(), ids=DIFFERENT)
def test_two_works(pair):
    assert groups(*pair) == [[0], [1]]


def test_comparison_is_symmetric():
    rules = rules_for_records(EVERY, Thresholds())
    for a, b in combinations(EVERY, 2):
        assert rules.compare(a, b)[1:] == rules.compare(b, a)[1:]


def test_veto_holds_against_the_cluster_of_either():
    rules = rules_for_records(EVERY, Thresholds())
    for a, b in combinations(EVERY, 2):
        if rules.thresholds.accepts(rules.compare(a, b)):
            both = pool([a, b])
            for other in EVERY:
                if rules.compare(a, other).vetoed or rules.compare(b, other).vetoed:
                    assert not rules.thresholds.accepts(rules.compare(both, other))


def test_record_without_translator_does_not_join_two_translations():
    found = clustered(*(translation(*who, publishers="Harbour") for who in ([ROOK], [], [VANE])))
    assert len(found.clusters) == 3
    assert found.doubts


def test_record_without_subtitle_does_not_join_a_book_to_its_sequel():
    assert len(groups(work("Ebba : the early years"), work("Ebba"), work("Ebba : exile and return"))) == 3


def test_subtitle_that_is_another_title_of_the_author_marks_a_volume_of_two_works():
    assert len(groups(work("The salt road"), work("The salt road : and, Winter ferry"), work("Winter ferry"))) == 3


def test_a_later_sentence_of_the_subtitle_may_be_another_title_of_the_author():
    both = work(Title("The salt road", "a comedy in three acts. Winter ferry. A farce"))
    assert len(groups(work("The salt road"), both, work("Winter ferry"))) == 3


def test_a_citations_short_title_does_not_join_two_serials():
    def serial(region, record):
        title, other = Title("Tide tables for pilots", "", "", region), Relation("otherphysicalformat", "Tide tables")
        cited = stub("Tide tables for pilots", "Survey", "otherphysicalformat", records=record)
        return work(title, SURVEY, publishers="Harbour", records=record, relations=other), cited

    assert groups(*serial("North", "r1"), *serial("South", "r2")) == [[0, 1], [2, 3]]


@pytest.mark.parametrize("case", ["another chapter", "another date of issue", "editions by year"])
def test_what_the_records_leave_open_is_a_question(case):
    assert clustered(*DIFFERENT[case]).doubts


@pytest.mark.parametrize("case", ["other author", "other volume", "another number in the series", "other language"])
def test_what_the_records_settle_is_no_question(case):
    assert not clustered(*DIFFERENT[case]).doubts


def test_different_titles_under_the_isbn_of_a_set_are_no_question():
    assert not clustered(*DIFFERENT["volumes under a set's ISBN"]).doubts
    assert clustered(volume("Thaw", "isbn:1"), volume("Winter ferry", "isbn:1")).doubts


def test_thousands_of_contributors_are_not_compared_each_with_each(monkeypatch):
    calls, is_like = [], Credit.is_like
    monkeypatch.setattr(Credit, "is_like", lambda one, other: calls.append(1) or is_like(one, other))
    teams = [[agent(f"{team}{'abcdefghij'[n % 10] * (n // 10 + 1)}, A.") for n in range(500)] for team in "XY"]
    assert len(groups(*(work("Search for the salt boson", None, *team) for team in teams))) == 2
    assert len(calls) < 5000


def test_one_record_shows_that_its_namesakes_are_translations():
    assert len(groups(translation(ROOK), work("The salt road"), work("The salt road", years=2001))) == 3


def test_annual_reports_are_not_compared_each_with_each():
    reports = [work("Annual report", body(f"Office {n % 40}"), years=1900 + n // 40) for n in range(2000)]
    calls = []

    class Counting(WorkRules):
        def compare(self, a, b):
            calls.append(1)
            return super().compare(a, b)

    found = cluster(reports, Counting())
    assert len(found.clusters) == len(reports)
    assert not found.doubts
    assert len(calls) < 25 * len(reports)


def test_a_volume_of_two_works_is_not_the_first_with_its_title_cut_short():
    printing = {"years": 1998, "publishers": "Norr"}
    first = work("Salt road", extents="295 p.", **printing)
    assert groups(first, work("Salt road ; Winter ferry", extents="295, 275 p.", **printing)) == [[0], [1]]
