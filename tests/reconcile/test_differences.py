"""Each kind of difference that must stop a merge, from invented MARC records to the mapping.

A case has three records: the first differs from the second, and the third is another copy of the second.
"""

import re
from pathlib import Path
from typing import NamedTuple

import pytest

import reconcile
from tests.marc_records import MARC21, fixed_field, needs_converter, record, save, table

pytestmark = needs_converter


class Case(NamedTuple):
    ours: str
    theirs: str
    """Fields as mnemonic text, parted by `|`. They replace the usual field of the same tag."""
    apart: str = "work opus instance"
    leader: str = MARC21


SCORE, MANUSCRIPT, GAME = (MARC21[:6] + kind + MARC21[7:] for kind in "ctm")
CASES = {
    "volume in the statement": Case(
        "245  10$aTITLE /$cby the author. Vol. I", "245  10$aTITLE /$cby the author. Vol. II"
    ),
    "volume in the series": Case("490  0 $aTITLE ;$v3", "490  0 $aTITLE ;$v4"),
    "volume beside the ISBN": Case("020    $a9781999000028$q(t. 1)", "020    $a9781999000035$q(t. 2)"),
    "issue of the host": Case("773  0 $tMill news$gNo. 2 (1987)", "773  0 $tMill news$gNo. 5 (1987)"),
    "date of sale": Case("033  00$a19870203", "033  00$a19871120"),
    "exhibition": Case("518    $aShown at Leeds, May 1987", "518    $aShown at Hull, October 1987"),
    "sale number": Case("024  8 $a711|518    $aSold in 1987", "024  8 $a748|518    $aSold in 1987"),
    "report number": Case("088    $aEWB-87-3", "088    $aEWB-87-21"),
    "thesis": Case("502    $bM.Sc.$cUniversity of Hull", "502    $bPh. D.$cUniversity of Leeds"),
    "years of a diary": Case("245  10$aTITLE,$f1801-1804", "245  10$aTITLE,$f1820-1829", leader=MANUSCRIPT),
    "opus number": Case("383    $bop. 4", "383    $bop. 19", leader=SCORE),
    "key": Case("384  0 $aF major", "384  0 $aG minor", leader=SCORE),
    "level of a course": Case("245  10$aTITLE B1", "245  10$aTITLE B1+"),
    "subtitle": Case(
        "245  10$aTITLE :$ba survey of the upper river basin", "245  10$aTITLE :$ba survey of the lower river basin"
    ),
    "original script": Case(
        "245  10$6880-01$aTITLE|880  10$6245-01$a海洋史", "245  10$6880-01$aTITLE|880  10$6245-01$a海洋诗"
    ),
    "workbook": Case("250    $aWorkbook|300    $a60 p.", ""),
    "companion by its subtitle": Case("245  10$aTITLE :$bmunkafüzet|300    $a60 p.", "", "work instance"),
    "named edition": Case("250    $aHighland ed.", "250    $aIsland ed.", "work instance"),
    "abridged in a note": Case("500    $aAbridged.", "", "work instance"),
    "vocal score": Case("254    $aVocal score", "254    $aFull score", "work instance", SCORE),
    "translator": Case("245  10$aTITLE /$c林克著 ; 王一鸣译", "245  10$aTITLE /$c林克著 ; 赵雪松译", "work instance"),
    "contents": Case("505  0 $aThe weir -- Eel traps", "505  0 $aMoonrise -- Salt harvest", "work instance"),
    "platform": Case("753    $aAtari Jaguar", "753    $aSega Saturn", "instance", GAME),
    "Buddhist year": Case("260    $aHull :$bQuill,$c2530", "260    $aHull :$bQuill,$c2544", "instance"),
    "Buddhist year beside a Gregorian one": Case("260    $aHull :$bQuill,$cพ.ศ. 2544", "", "instance"),
    "supplement": Case(
        "245  10$aTITLE :$bbulletin of the mill club.$pSupplement", "245  10$aTITLE :$bbulletin of the mill club"
    ),
    "disc coded as its score": Case("300    $a1 sound disc", "300    $a1 score (96 p.)", "work instance", SCORE),
    "book coded as online": Case("007  cr", "007  cr|300    $a1 online resource (96 p.)", "instance"),
    "one LCCN over two lengths": Case("010    $a87999001|300    $a120 p.", "010    $a87999001", "instance"),
    "catalogues titled with the artist's name": Case(
        "100  1 $aOkonjo, Tamsin,$d1951-|245  10$aT. Okonjo|260    $aHull :$bQuill,$c1991|300    $a80 p.",
        "100  1 $aOkonjo, Tamsin,$d1951-|245  10$aT. Okonjo",
    ),
    "series of laws": Case(
        "100  |110  1 $aBorduria|240  10$aLaws, etc. (Session laws)|245  10$aAn act on ferries",
        "100  |110  1 $aBorduria|240  10$aLaws, etc. (Session laws)",
    ),
    "collective title in another script": Case(
        "100  |110  1 $aSyldavia|240  10$6880-01$aLaws, etc.|880  10$6240-01$aЗаконы и пр.|245  10$aA fisheries act",
        "100  |110  1 $aSyldavia|240  10$6880-01$aLaws, etc.|880  10$6240-01$aЗаконы и пр.",
    ),
    "chapters of a manual": Case(
        "100  |110  2 $aMill Board|490  0 $aManual ;$v8|300    $a60 p.",
        "100  |110  2 $aMill Board|490  0 $aManual ;$v8",
    ),
    "follower": Case("100  1 $aBrill, Joos,$d1638-1709,$jnaśladowca", "100  1 $aBrill, Joos,$d1638-1709"),
    "husband and wife": Case("100  1 $aVarga, Dezsőné", "100  1 $aVarga, Dezső", "work instance"),
    "word in a note": Case("500    $aPoziom podstawowy.", "500    $aPoziom rozszerzony.", "work instance"),
    "audience": Case("521    $aKlasa 4.", "521    $aKlasa 5.", "work instance"),
    "variant title": Case("246  30$aKustens fiskar", "246  30$aFjällens fiskar", "work instance"),
    "area in a note": Case("522    $aBaranya megye.", "522    $aTolna megye.", "work instance"),
    "performers in a note": Case("511  0 $aAyla Tan, ses.", "511  0 $aOzan Kurt, ses.", "work instance"),
    "second language": Case("041  0 $aeng$avie", "041  0 $aeng$afre", "work instance"),
    "stock number": Case("037    $aQ 1010$bQuill", "037    $aQ 3140$bQuill", "instance"),
    "size of type": Case("340    $nlarge print", "340    $ngiant type", "instance"),
    "part of a series number": Case(
        "490  1 $aPapers ;$v31-1|830   0$aPapers ;$v31", "490  1 $aPapers ;$v31-2|830   0$aPapers ;$v31"
    ),
    "areas of a census": Case(
        "100  |130  0 $aMill census (1987)|245  10$aTITLE in detail.$pNorfolk",
        "100  |130  0 $aMill census (1987)|245  10$aTITLE in detail.$pSuffolk",
    ),
    "one place in two series": Case(
        "100  |110  2 $aCensus Office|245  10$aRutland|490  0 $aCensus of retail trade ;$vRC-12",
        "100  |110  2 $aCensus Office|245  10$aRutland|490  0 $aCensus of wholesale trade ;$vWC-12",
    ),
    "online copy coded as its disc": Case(
        "007  co|300    $a1 computer optical disc", "007  co|007  cr|300    $a1 online resource (96 p.)", "instance"
    ),
    "placeholder": Case("100  0 $aAnonymous|260    $aYork :$bOld Press,$c1901|300    $a40 p.", "100  0 $aAnonymous"),
    "dummy ISBN": Case(
        "100  |020    $a0000000000|260    $aYork :$bOld Press,$c1901|300    $a40 p.", "100  |020    $a0000000000"
    ),
    "compilation of laws": Case(
        "100  |110  1 $aRuritania|240  10$aTörvények, etc.|245  10$aWater rights in the uplands",
        "100  |110  1 $aRuritania|240  10$aTörvények, etc.",
    ),
    "copied work identifier": Case(
        "240  10$aMalom.$lEnglish$0http://id.loc.gov/authorities/names/n99000007|245  10$aThe miller's year",
        "240  10$aFolyó.$lEnglish$0http://id.loc.gov/authorities/names/n99000007",
    ),
}


def case_record(number, name, fields, leader):
    word = "".join(filter(str.isalpha, name)).title()
    own = [field for field in fields.split("|") if field]
    year = re.search(r"\$c\D*(\d{4})", fields) if "260  " in fields else None
    coded_year = "1987" if not year else year[1] if year[1] < "2100" else "uuuu"
    usual = [
        fixed_field(coded_year).replace(" 1 ", " 0 "),
        f"100  1 $a{word}, Maren,$d1921-1998.",
        "245  10$aTITLE",
        "260    $aHull :$bQuill,$c1987.",
        "300    $a96 p.",
    ]
    kept = [field for field in usual if field[:3] not in {other[:3] for other in own}]
    fields = sorted(field for field in kept + own if field[3:].strip())
    title = f"Tidal mills around {word}"
    return record(f"001  {number}", *(field.replace("TITLE", title) for field in fields), leader=leader)


@pytest.fixture(scope="module")
def mapping(tmp_path_factory):
    folder = tmp_path_factory.mktemp("differences")
    records = [
        case_record(f"{place}-{copy}", name, fields, case.leader)
        for place, (name, case) in enumerate(CASES.items())
        for copy, fields in enumerate((case.ours, case.theirs, case.theirs))
    ]
    path = save(folder / "cases.mrc", records)
    result = reconcile.enrich(path, offline=True, merge_instances=True, workspace=folder / "workspace")
    return result.mapping.set_index("local_uri")


def entity(mapping, level, number):
    row = mapping.loc[f"http://example.org/{number}#{'Instance' if level == 'instance' else 'Work'}"]
    return (level == "opus" and row.opus_uri) or row.uri


@pytest.mark.parametrize(("place", "name"), list(enumerate(CASES)), ids=list(CASES))
def test_the_difference_keeps_two_records_apart_and_a_copy_still_merges(mapping, place, name):
    for level in CASES[name].apart.split():
        assert entity(mapping, level, f"{place}-0") != entity(mapping, level, f"{place}-1"), level
    # Two manuscripts are never one item.
    for level in ["work"] if CASES[name].leader == MANUSCRIPT else ["work", "instance"]:
        assert entity(mapping, level, f"{place}-1") == entity(mapping, level, f"{place}-2"), level


def test_a_number_that_many_titles_bear_ties_nothing(cli):
    def pamphlet(number, title, year):
        fields = "020    $a9781999000042", f"245  00$a{title}", f"260    $bPress {year},$c{year}"
        return record(f"001  {number}", fixed_field(str(year)), *fields)

    twins = [pamphlet(0, "Walks around the old harbour", 1990), pamphlet(1, "Walks around the old harbour", 2004)]
    others = [pamphlet(2 + n, title, 1995) for n, title in enumerate(["Bees", "Canals", "Drains", "Eels", "Ferries"])]
    for records, works in (twins, 1), (twins + others, 2):
        cli("enrich", save("records.mrc", records), "--offline", "--mapping", "mapping.csv")
        rows = [row for row in table("mapping.csv") if row["kind"] == "work" and row["record"] in ("0", "1")]
        assert len({row["uri"] for row in rows}) == works


def test_a_collective_title_without_a_creator_joins_no_hubs(cli):
    titles = ["Songs.$kSelections", "Songs.$kSelections", "Beowulf", "Beowulf"]
    records = [record(f"001  {n}", fixed_field(), f"245  00$aDisc {n}", f"730  0 $a{t}") for n, t in enumerate(titles)]
    cli("enrich", save("records.mrc", records), "--offline", "--mapping", "mapping.csv")
    hubs = {row["record"]: row["uri"] for row in table("mapping.csv") if row["kind"] == "hub"}
    assert hubs["0"] != hubs["1"] and hubs["2"] == hubs["3"]


def test_the_sheet_and_explain_show_both_values(cli):
    records = [
        case_record(n, "edition", f"250    $a{name} ed.", MARC21) for n, name in enumerate(["Highland", "Island"])
    ]
    cli("enrich", save("records.mrc", records), "--offline", "--review", "review.csv")
    shown = "edition differs: Highland ed. / Island ed."
    assert [row["doubts"] for row in table("review.csv")] == [shown]
    assert shown in cli("explain", "http://example.org/0#Work", "http://example.org/1#Work").out


def test_only_the_allowed_uses_of_a_heading_get_its_uri(cli):
    name = "$aHalloran, Tobias,$d1702-1769"
    fixed = "008  990101n| azannabbn          |a aaa      "
    save("names.mrc", [record("001  n99000001", fixed, f"100  1 {name}", leader="00000nz  a2200000n  4500")])
    headings = [f"100  1 {name}", f"100  1 {name},$jFollower of.", f"600  10{name}"]
    records = [record(f"001  {n}", fixed_field(), f"245  10$aPicture {n}", field) for n, field in enumerate(headings)]
    cli("insert-uris", save("records.mrc", records), "-o", "linked.mrk", "--authorities", "names.mrc", "--offline")
    lines = [line for line in Path("linked.mrk").read_text("utf-8").splitlines() if "Halloran" in line]
    assert ["n99000001" in line for line in lines] == [True, False, False]
