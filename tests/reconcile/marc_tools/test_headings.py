"""`insert-uris --update-headings` and its reports, against invented authorities."""

import json
import shutil
import subprocess
import unicodedata
from pathlib import Path

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sources.files.marc import read_entries
from sources.files.marc.character_sets import to_marc8
from sources.files.marc.iso2709 import raw_fields
from sources.files.marc.mnemonic import mnemonic_field
from sources.files.tables import read_table
from tests.marc_records import MARC21, binary, book, fixed_field, needs_converter, read_marc, record, save, table

pytestmark = needs_converter

NAMES, SUBJECTS = "http://id.loc.gov/authorities/names/", "http://id.loc.gov/authorities/subjects/"
MELVILLE, VARIANT = "Melville, Herman,$d1819-1891", "Melvill, German,$d1819-1891"
DVORAK, DVORAK_VARIANT = "Dvořák, Antonín,$d1841-1904", "Dvorak, Antonin,$d1841-1904"
SOCIETY, SYMPOSIUM = "Nantucket Whaling Society", "Symposium on Cetacean Lore"
AUTHORITIES = {
    "n99000001": (f"100  1 $a{MELVILLE}", f"400  1 $a{VARIANT}", "400  1 $aМелвилл, Герман,$d1819-1891"),
    "n99000002": (f"100  1 $a{MELVILLE}.$tTypee", f"400  1 $a{MELVILLE}.$tPeep at Polynesian life"),
    "n99000003": (f"100  1 $a{DVORAK}",),
    "n99000004": ("100  1 $aOkonedo, Bertram,$d1950-", "400  1 $aOkonedo, Bertie,$d1950-"),
    "n99000005": (f"110  2 $a{SOCIETY}", "410  2 $aWhaling Society of Nantucket"),
    "n99000006": (f"111  2 $a{SYMPOSIUM}", "410  2 $aCetacean Lore Symposium"),
    "n99000007": ("130   0$aHarpoon library of sea classics", "430   0$aHarpoon sea classics"),
    "n99000008": ("151    $aQuillhaven (Mass.)", "451    $aQuill Haven (Mass.)"),
    "n99000009": ("110  2 $aBlubber",),
    "n99000010": ("100  1 $aLindqvist, Maja,$d1922-1999", "010    $zn99000090", "010    $zn99000091"),
    "n99000011": ("100  1 $aLindqvist, Maja,$d1960-", "010    $zn99000091"),
    "n99000012": ("100  0 $aAhab$c(Fictitious character)",),
    "n99000013": ("100  0 $aKe$$ha,$d1987-", "400  1 $aSebert, Kesha Rose,$d1987-"),
    "n99000014": ("100  1 $aVandersloot, Ottoline$c(Photographer)",),
    "n99000015": ("100  1 $aThistlewood, Barnaby",),
    "n99000016": ("100  1 $aZelenka-Marsh, Philippa,$d1801-1880",),
    "n99000017": ("100  1 $aDoyle, Brian$c(Translator)", "670    $aSalt roads of the northern marshes, 1850"),
    "n99000018": ("151    $aVerdania", "451    $aOld Verdany"),
    "n99000019": ("151    $aPort Amity (Verdania)", "451    $aKingsharbour (Verdania)"),
    "n99000020": ("130   0$aSaga of the white whale", "430   0$aWhite whale saga"),
    "sh99000001": ("150    $aWhaling", "450    $aWhale fishery"),
    "sh99000002": ("150    $aHarpoons", "450    $aHarpoons and lances"),
    "sh99000003": ("150    $aLances", "450    $aHarpoons and lances"),
    "sh99000004": ("180    $xHistory",),
    "sh99000005": ("185    $vPictorial works", "485    $vViews"),
    "sh99000006": ("150    $aWhales$xMigration", "450    $aWhale migration"),
    "sh99000007": ("100  3 $aStarbuck family", "400  3 $aStarbuk family"),
    "sh99000008": ("150    $aScrimshaws",),
    "sh99000009": ("150    $aWhalers$xHealth and hygiene", "450    $aWhalers$xCare and hygiene"),
    "sh99000010": ("150    $aCooking, Icelandic", "450    $aCookery$zIceland"),
    "gf2099000001": ("155    $aSea fiction",),
}
CANCELLED = {
    "sh99000091": ("150    $aWhalebone carving", "682    $iCovered by$aScrimshaws$0(DLC)sh99000008"),
    "sh99000092": ("150    $aWhaling gear", "682    $aHarpoons$0(DLC)sh99000002$iand$aLances$0(DLC)sh99000003"),
    "sh99000093": ("150    $aAhab, Captain (Literary figure)", "682    $0(DLC)n99000012"),
}
CORRECTIONS = {
    f"700  1 $a{VARIANT}.": f"700  1 $a{MELVILLE}.",
    "700    $aMelville, Herman$d1819-1891": f"700  1 $a{MELVILLE}.",
    f"700  1 $3v. 2:$a{VARIANT},$eauthor,$eeditor.$4aut": f"700  1 $3v. 2:$a{MELVILLE},$eauthor,$eeditor.$4aut",
    f"700  1 $a{DVORAK_VARIANT}.$4cmp": f"700  1 $a{DVORAK}.$4cmp",
    "700  1 $aOkonedo, Bertie,$d1950-$eeditor.": "700  1 $aOkonedo, Bertram,$d1950-$eeditor.",
    "700  1 $aOkonedo, Bertie,$d1950-": "700  1 $aOkonedo, Bertram,$d1950-",
    f"700  12$iContains:$a{VARIANT}.$tRedburn.$lFrench.": f"700  12$iContains:$a{MELVILLE}.$tRedburn.$lFrench.",
    f"700  12$a{VARIANT},$eauthor.$tRedburn.": f"700  12$a{MELVILLE},$eauthor.$tRedburn.",
    f"700  12$a{MELVILLE}.$tPeep at Polynesian life.": f"700  12$a{MELVILLE}.$tTypee.",
    f"600  10$a{VARIANT}$xHomes and haunts$vViews.": f"600  10$a{MELVILLE}$xHomes and haunts$vViews.",
    f"600  10$a{VARIANT}.$tRedburn$xHistory.": f"600  10$a{MELVILLE}.$tRedburn$xHistory.",
    f"600  10$a{MELVILLE}.$tPeep at Polynesian life$xHistory.": f"600  10$a{MELVILLE}.$tTypee$xHistory.",
    f"800  1 $a{VARIANT}.$tWorks ;$v3.": f"800  1 $a{MELVILLE}.$tWorks ;$v3.",
    "830   0$aHarpoon sea classics ;$vno. 3.": "830   0$aHarpoon library of sea classics ;$vno. 3.",
    "710  2 $aWhaling Society of Nantucket,$eissuing body.": f"710  2 $a{SOCIETY},$eissuing body.",
    "710  2 $aCetacean Lore Symposium,$eauthor.": f"711  2 $a{SYMPOSIUM},$jauthor.",
    "710  1 $aQuill Haven (Mass.),$eissuing body.": "710  1 $aQuillhaven (Mass.),$eissuing body.",
    "651   0$aQuill Haven (Mass.)$xHistory.": "651   0$aQuillhaven (Mass.)$xHistory.",
    "650   0$aQuillhaven (Mass.)": "651   0$aQuillhaven (Mass.)",
    f"650   0$a{SOCIETY}$xHistory.": f"610  20$a{SOCIETY}$xHistory.",
    "650   0$aWhale fishery.": "650   0$aWhaling.",
    "650   0$aWhale fishery$xHistory.": "650   0$aWhaling$xHistory.",
    "650   0$aWhale migration$xHistory.": "650   0$aWhales$xMigration$xHistory.",
    "650   0$aWhalers$xCare and hygiene$zVerdania.": "650   0$aWhalers$xHealth and hygiene$zVerdania.",
    "650   0$aWhalers$xCare and hygiene$xHistory$vViews.": "650   0$aWhalers$xHealth and hygiene$xHistory$vViews.",
    "650   0$aCookery$zIceland$xHistory.": "650   0$aCooking, Icelandic$xHistory.",
    "700  1 $aMelvill, German,$eauthor,$d1819-1891.": f"700  1 $a{MELVILLE},$eauthor.",
    "700  12$aMelvill, German,$eauthor,$d1819-1891.$tRedburn.": f"700  12$a{MELVILLE},$eauthor.$tRedburn.",
    "700  1 $aMelvill, German,$eauthor,$4aut$d1819-1891,$eeditor.": f"700  1 $a{MELVILLE},$eauthor,$4aut$eeditor.",
    f"650   0$aWhalebone carving$zVerdania.$0{SUBJECTS}sh99000091": "650   0$aScrimshaws$zVerdania.",
    "650   0$aWhalebone carving.": "650   0$aScrimshaws.",
    f"650   0$aWhalebone carving.$0{SUBJECTS}sh99000091": "650   0$aScrimshaws.",
    "650   0$aAhab, Captain (Literary figure)$xHistory.": "600  00$aAhab$c(Fictitious character)$xHistory.",
    "600  30$aStarbuk family.": "600  30$aStarbuck family.",
    "700  1 $aLindqvist, Maja,$d1922-$0(DLC)n99000090": "700  1 $aLindqvist, Maja,$d1922-1999.",
}
LEFT = {
    f"700  1 $a{MELVILLE}": None,
    f"600  16$a{VARIANT}.": None,
    "650   2$aWhale fishery.": None,
    "700  1 $aМелвилл, Герман,$d1819-1891.": "not-changed",
    f"700  1 $a{VARIANT}.$0(Local)77": "not-changed",
    "700  1 $aSebert, Kesha Rose,$d1987-": "not-changed",
    "700  1 $aMelville, H.": "unmatched",
    "650   0$aTry-pots.": "unmatched",
    "650   0$aCookery$zIceland$zReykjavik.": "unmatched",
    f"710  2 $aAcme Rope Company.$0{NAMES}n99000005": "not-changed",
    "650   0$aWhaling gear$xHistory.": "split",
    "650   0$aHarpoons and lances.": "split",
    "700  1 $aLindqvist, M.$0(DLC)n99000091": "split",
    "650   0$aBlubber.": "wrong-tag-or-thesaurus",
    "655   0$aSea fiction.": "wrong-tag-or-thesaurus",
    "650   4$aWhaling.": "wrong-tag-or-thesaurus",
    "650   0$aWhaling$vViews.": "partly-matched",
    "650   0$aWhaling$xHistry.": "partly-matched",
}


def authority(number, *fields, status="n"):
    made = record(f"001  {number}", f"010    $a{number}", *(field.replace("$$", "{dollar}") for field in fields))
    made.leader = pymarc.Leader(f"00000{status}z  a2200000n  4500")
    return made


@pytest.fixture
def update(cli):
    records = [authority(number, *fields) for number, fields in AUTHORITIES.items()]
    save("authorities.xml", records + [authority(number, *fields, status="d") for number, fields in CANCELLED.items()])

    def run(source, output, *options, authorities="authorities.xml"):
        done = cli(
            "insert-uris",
            source,
            "-o",
            output,
            "--offline",
            "--authorities",
            authorities,
            "--update-headings",
            *options,
        )
        assert done.code == 0, done.err
        return done

    return run


def tales(fields):
    return [record(f"001  b{n}", fixed_field(), f"245  00$aTale {n}", field) for n, field in enumerate(fields)]


def line(field, without="01"):
    kept = [subfield for subfield in field.subfields if subfield.code not in without]
    return mnemonic_field(pymarc.Field(field.tag, field.indicators, kept))[1:].replace("\\", " ")


def headings(name, without="01"):
    return [
        [line(field, without) for field in one.fields[2:] if field.tag not in ("245", "758")]
        for one in read_marc(Path(name))
    ]


def test_each_linked_heading_takes_its_authorised_form_and_keeps_the_rest(update):
    update(save("in.mrc", tales(CORRECTIONS)), "out.mrc")
    assert dict(zip(CORRECTIONS, (field for (field,) in headings("out.mrc")), strict=True)) == CORRECTIONS
    numbers = {
        old: one.fields[3].get_subfields("0") for old, one in zip(CORRECTIONS, read_marc(Path("out.mrc")), strict=True)
    }
    assert numbers[f"700  1 $a{VARIANT}."] == [f"{NAMES}n99000001"]
    assert numbers[f"650   0$aWhalebone carving.$0{SUBJECTS}sh99000091"] == [f"{SUBJECTS}sh99000008"]
    assert numbers["700  1 $aLindqvist, Maja,$d1922-$0(DLC)n99000090"] == [f"{NAMES}n99000010"]
    assert numbers["650   0$aWhale fishery$xHistory."] == []
    assert table("out.headings.csv") == []


def test_what_is_in_doubt_is_left_and_is_in_the_right_report(update):
    update(save("in.mrk", tales(LEFT)), "out.mrk")
    assert headings("out.mrk") == headings("in.mrk")
    rows = {path.stem: table(path) for path in Path("out.reports").glob("*.csv") if path.stem != "fields"}
    reported = {number: name for name, listed in rows.items() for row in listed for number in row["001s"].split("; ")}
    assert {field: reported.get(f"b{number}") for number, field in enumerate(LEFT)} == LEFT
    assert {row["heading"]: row["authorised_form"] for row in rows["split"]} == {
        "Harpoons and lances": "Harpoons | Lances",
        "Lindqvist, M.": "Lindqvist, Maja, 1922-1999 | Lindqvist, Maja, 1960-",
        "Whaling gear--History": "Harpoons | Lances",
    }
    assert [row["detail"] for row in rows["partly-matched"]] == [
        '"Histry" was not matched',
        '"Views" is obsolete: use "Pictorial works"',
    ]


def test_a_name_alone_changes_a_heading_only_if_it_is_rare_and_nothing_is_lost(update):
    authors = {
        "Zelenka-Marsh, Philippa.": "Zelenka-Marsh, Philippa,$d1801-1880.",
        "Vandersloot, Ottoline.": None,
        "Thistlewood, Barnaby,$d1802-1879.": None,
    }
    books = [book(number, f"Tale {number}", author=author) for number, author in enumerate(authors)]
    source = save("in.mrk", [*books, book(9, "Salt roads of the northern marshes", author="Doyle, Brian.")])
    update(source, "out.mrk")
    expected = [*(new or old for old, new in authors.items()), "Doyle, Brian$c(Translator)"]
    assert headings("out.mrk") == [[f"100  1 $a{author}"] for author in expected]
    assert ["name alone" in row["detail"] for row in table("out.reports/not-changed.csv")] == [True, True]


def test_reports_have_a_row_for_each_heading_and_keep_text_as_text(update):
    stranger = "700  1 $a=Brackenridge <b>, Cosmo,$d1931-2004."
    books = [book(f"b{n}", f"Tale {n}", f"600  10$a{VARIANT}.", stranger, author=VARIANT) for n in range(7)]
    figures = json.loads(update(save("in.mrk", books), "out.mrk", "--json").out)
    assert (figures["headings_changed"], figures["reports"]["changed"]) == (14, 1)
    assert table("out.reports/changed.csv") == [
        {
            "heading": "Melvill, German, 1819-1891",
            "tags": "100; 600",
            "records": "7",
            "authorised_form": "Melville, Herman, 1819-1891",
            "uri": f"{NAMES}n99000001",
            "detail": "",
            "001s": "b0; b1; b2; b3; b4",
        }
    ]
    assert [(row["heading"][:6], row["records"]) for row in table("out.reports/naco.csv")] == [("'=Brac", "7")]
    page = Path("out.reports/index.html").read_text("utf-8")
    assert "Brackenridge &lt;b&gt;" in page and f'<a href="{NAMES}n99000001"' in page


def test_without_the_flag_no_heading_changes_and_reports_come_only_if_asked_for(cli, update):
    source = save("in.mrk", tales([f"700  1 $a{VARIANT}.", "650   0$aTry-pots."]))
    for options in ((), ("--reports", "asked")):
        cli("insert-uris", source, "--offline", "--authorities", "authorities.xml", *options)
        assert headings("in.linked.mrk") == headings("in.mrk") and not Path("in.reports").exists()
    assert [row["heading"] for row in table("asked/unmatched.csv")] == ["Try-pots"]


def test_a_240_follows_its_work_and_a_record_without_punctuation_gains_none(update):
    bare = record("001  2", fixed_field(), f"100  1 $a{VARIANT}", "245  10$aOmoo", leader=MARC21.replace(" i ", " c "))
    update(save("in.mrk", [book(1, "A peep", "240  12$aPeep at Polynesian life"), bare]), "out.mrk")
    assert headings("out.mrk") == [[f"100  1 $a{MELVILLE}.", "240  10$aTypee"], [f"100  1 $a{MELVILLE}"]]


@pytest.mark.parametrize("suffix", [".mrc", ".xml", ".json", ".ndjson", ".mrk"])
def test_an_880_stays_paired_in_every_form_and_only_changed_records_are_written(update, suffix):
    pair = "710  2 $6880-01$aCetacean Lore Symposium,$eauthor.", "880  2 $6710-01/(N$aСимпозиум,$eauthor."
    books = [*tales(["500    $aNothing to do."]), book(1, "Rusalka", *pair, author=DVORAK_VARIANT)]
    assert "Changed 1 of 2 records" in update(save("in" + suffix, books), "out" + suffix, "--changed-only").out
    assert headings("out" + suffix) == [
        [f"100  1 $a{DVORAK}.", f"711  2 $6880-01$a{SYMPOSIUM},$jauthor.", "880  2 $6711-01/(N$aСимпозиум,$jauthor."]
    ]
    assert "Changed 0 of 1" in update("out" + suffix, "none" + suffix, "--changed-only").out
    assert b"Rusalka" not in Path("none" + suffix).read_bytes()


def test_new_text_is_encoded_as_its_record_is(update):
    title = b"$t\x1b(NmIR\x1b(B."
    fields = ("245", b"00$aSongs"), ("700", f"12$a{DVORAK_VARIANT}.".encode() + title)
    decomposed = ("245", unicodedata.normalize("NFD", "00$aPísně").encode()), ("700", f"1 $a{DVORAK_VARIANT}".encode())
    Path("in.mrc").write_bytes(binary(*fields, leader=MARC21[:9] + " " + MARC21[10:]) + binary(*decomposed))
    update("in.mrc", "out.mrc")
    marc8, unicode = (entry.raw.replace(b"\x1f", b"$") for entry in read_entries(Path("out.mrc")))
    assert marc8[9:10] == b" " and b"12$aDvo\xe9r\xe2ak, Anton\xe2in,$d1841-1904." + title in marc8
    assert unicodedata.normalize("NFD", DVORAK).encode() in unicode


def test_mnemonic_text_keeps_its_own_subfield_mark(update):
    Path("in.mrk").write_text(f"=LDR  {MARC21}\n=245  00|aTale\n=700  1\\|a{VARIANT.replace('$', '|')},|eauthor.\n")
    update("in.mrk", "out.mrk")
    assert f"=700  1\\|aMelville, Herman,|d1819-1891,|eauthor.|0{NAMES}n99000001|1" in Path("out.mrk").read_text()


def test_a_label_without_subfields_is_used_only_if_it_divides_one_way(update):
    Path("names.csv").write_text(
        "uri,label,variants,kind\n"
        'urn:x:1,"Quill, A. M. (Ada Mary), 1901-1980","Feather, Ada, 1901-1980",person\n'
        'urn:x:2,"Reed, Boaz, Sir, 1850-1920","Rush, Boaz, 1850-1920",person\n'
    )
    source = save("in.mrk", tales(["700  1 $aFeather, Ada,$d1901-1980.", "700  1 $aRush, Boaz,$d1850-1920."]))
    update(source, "out.mrk", authorities="names.csv")
    assert headings("out.mrk") == [["700  1 $aQuill, A. M.$q(Ada Mary),$d1901-1980."], headings("in.mrk")[1]]
    assert [row["heading"] for row in table("out.reports/not-changed.csv")] == ["Rush, Boaz, 1850-1920"]


def test_a_person_s_link_changes_a_heading_and_a_refusal_stops_one(cli, update):
    source = save("in.mrk", tales(["700  1 $aMelville, H.", "700  1 $aOkonedo, Bertie,$d1950-"]))
    update(source, "out.mrk")
    assert headings("out.mrk") == [headings("in.mrk")[0], ["700  1 $aOkonedo, Bertram,$d1950-"]]
    assert cli("review", "decide", "link", "Melville, H.", f"{NAMES}n99000001").code == 0
    assert cli("review", "decide", "not-link", "Okonedo, Bertie, 1950-", f"{NAMES}n99000004").code == 0
    update(source, "out.mrk")
    assert headings("out.mrk") == [[f"700  1 $a{MELVILLE}."], headings("in.mrk")[1]]


@pytest.mark.parametrize(
    ("decision", "fields"),
    [
        (("not-link", "Melvill, German, 1819-1891--History", "n99000001"), [f"600  10$a{VARIANT}$xHistory."]),
        (("not-link", "Melvill, German, 1819-1891. Redburn", "n99000001"), [f"700  12$a{VARIANT}.$tRedburn."]),
        (
            ("not-link", "Melvill, German, 1819-1891", "n99000001"),
            [f"700  1 $a{VARIANT}.", f"600  10$a{VARIANT}$xHistory.", f"700  12$a{VARIANT}.$tTypee."],
        ),
        (("not-link", f"{SOCIETY}--History", "n99000005"), [f"650   0$a{SOCIETY}$xHistory."]),
        (("not-link", "Whale fishery", "sh99000001"), ["650   0$aWhale fishery.", "650   0$aWhale fishery$xHistory."]),
        (("no-authority", "Whale fishery"), ["650   0$aWhale fishery.", "650   0$aWhale fishery$xHistory."]),
        (
            ("not-link", "Whalebone carving", "sh99000008"),
            ["650   0$aWhalebone carving.", "650   0$aWhalebone carving$xHistory."],
        ),
        (
            ("not-link", "Whalers--Care and hygiene", "sh99000009"),
            ["650   0$aWhalers$xCare and hygiene.", "650   0$aWhalers$xCare and hygiene$xHistory."],
        ),
    ],
)
def test_a_refusal_stops_the_change_in_every_heading_that_begins_so(cli, update, decision, fields):
    source = save("in.mrk", tales(fields))
    update(source, "out.mrk")
    assert all(old != new for old, new in zip(headings("in.mrk"), headings("out.mrk"), strict=True))
    decided = cli("review", "decide", *decision)
    assert decided.code == 0, decided.err
    update(source, "out.mrk")
    assert headings("out.mrk", without="") == headings("in.mrk", without="")
    assert {row["detail"] for row in table("out.reports/unmatched.csv")} == {"a decision keeps it unlinked"}


STRAYS = {
    f"{NAMES}n99000001": (f"700  1 $a{VARIANT}.", f"700  1 $a{MELVILLE}.", "700  1 $aSomebody, Else,$d1950-"),
    f"{NAMES}n99000004": (
        "700  1 $aOkonedo, Bertie,$d1950-",
        "700  1 $aOkonedo, Bertram,$d1950-",
        "700  1 $aQuay, Sam.",
    ),
    f"{NAMES}n99000005": (
        "710  2 $aWhaling Society of Nantucket.",
        f"710  2 $a{SOCIETY}.",
        "710  2 $aAcme Rope Company.",
    ),
    f"{NAMES}n99000018": ("651   0$aOld Verdany.", "651   0$aVerdania.", "651   0$aPeru."),
    f"{NAMES}n99000020": ("730  0 $aWhite whale saga.", "730  0 $aSaga of the white whale.", "730  0 $aBeowulf."),
    f"{SUBJECTS}sh99000001": ("650   0$aWhale fishery.", "650   0$aWhaling.", "650   0$aKnitting."),
}


def test_a_stray_0_is_the_only_conflict_and_its_heading_is_never_overwritten(cli, update):
    given = [each for uri, (old, _, stray) in STRAYS.items() for each in (f"{old}$0{uri}", f"{stray}$0{uri}", stray)]
    strays = [f"b{number}" for number in range(1, len(given), 3)]
    update(save("in.mrk", tales(given)), "out.mrk")
    before, after = headings("in.mrk", without=""), headings("out.mrk", without="")
    assert headings("out.mrk")[::3] == [[new] for _, new, _ in STRAYS.values()]
    assert (after[1::3], after[2::3]) == (before[1::3], before[2::3])
    assert [(row["001"], row["problem"]) for row in table("out.headings.csv")] == [(one, "conflict") for one in strays]
    assert "Changed 0 of" in update("out.mrk", "again.mrk").out
    cli("insert-uris", "in.mrk", "--offline", "--authorities", "authorities.xml")
    assert [row["001"] for row in table("in.headings.csv") if row["problem"] == "conflict"] == strays


def test_confirming_a_uri_does_not_overwrite_the_stranger_who_has_it_too(cli, update):
    uri = f"{NAMES}n99000001"
    source = save("in.mrk", tales([f"700  1 $a{MELVILLE}.$0{uri}", f"700  1 $aSomebody, Else,$d1950-$0{uri}"]))
    update(source, "out.mrk")
    assert cli("review", "decide", "link", "Melville, Herman, 1819-1891", uri).code == 0
    update(source, "out.mrk")
    assert headings("out.mrk") == headings("in.mrk")


def test_a_partly_matched_heading_s_row_says_which_part_is_at_fault(update):
    fields = [
        "650   0$aWhaling$zVerdania$zPort Amity.",
        "650   0$aWhaling$zOld Verdany.",
        "650   0$aWhaling$zVerdania$zKingsharbour.",
        "650   0$aWhalers$xHealth and hygiene$xHistry.",
        "730  0 $aWhite whale saga.$lFrench.$f1990.",
        f"700  12$a{MELVILLE}.$tTypee.$kSelections.",
    ]
    update(save("in.mrk", [*tales(fields), book(9, "Taipi", "240  10$aPeep at Polynesian life.$lGerman")]), "out.mrk")
    typee = "Melville, Herman, 1819-1891. Typee"
    assert {
        row["001s"]: (row["authorised_form"], row["detail"]) for row in table("out.reports/partly-matched.csv")
    } == {
        "b1": ("Whaling", '"Old Verdany" is obsolete: the place is now "Verdania"'),
        "b2": ("Whaling", '"Kingsharbour" is obsolete: the place is now "Port Amity (Verdania)"'),
        "b3": ("Whalers--Health and hygiene", '"Histry" was not matched'),
        "b4": ("Saga of the white whale", 'the work is established, but not with "French. 1990"'),
        "b5": (typee, 'the work is established, but not with "Selections"'),
        "9": (typee, 'the work is established, but not with "German"'),
    }
    assert table("out.reports/unmatched.csv") == []


def test_the_row_for_a_cancelled_0_says_what_became_of_it(cli, update):
    fields = [f"650   0$aWhaling gear.$0{SUBJECTS}sh99000092", f"650   0$aWhalebone carving.$0{SUBJECTS}sh99000091"]
    cli("insert-uris", save("in.mrk", tales(fields)), "--offline", "--authorities", "authorities.xml")
    assert [(row["problem"], row["detail"]) for row in table("in.headings.csv")] == [
        ("conflict", "The field has LCSH sh99000092, which was split into Harpoons | Lances"),
        ("change the heading", "The field has LCSH sh99000091, which was replaced by LCSH sh99000008"),
    ]


def test_the_question_on_a_split_heading_gives_the_choices(update):
    update(save("in.mrk", tales([f"650   0$aWhaling gear.$0{SUBJECTS}sh99000092"])), "out.mrk", "--review", "sheet.csv")
    assert "it was split into LCSH sh99000002, LCSH sh99000003" in Path("sheet.csv").read_text(encoding="utf-8")


def test_every_warning_is_printed(cli, update):
    rows = "".join(f"not-link,person,Nobody {n},[gone{n}],n99000001\n" for n in range(12))
    Path("decisions.csv").write_text("decision,kind,heading,records,value\n" + rows)
    assert update(save("in.mrk", [book(1, "Omoo")]), "out.mrk").out.count("no longer finds") == 12


@settings(max_examples=3)
@given(
    st.lists(st.lists(st.sampled_from([*CORRECTIONS, *LEFT]), min_size=2, max_size=6), min_size=4, max_size=6),
    st.randoms(use_true_random=True),
)
def test_nothing_else_changes_all_can_be_undone_and_a_second_run_finds_nothing(update, drawn, random):
    with Path("in.mrc").open("wb") as file:
        for number, fields in enumerate(drawn):
            encode, coding = random.choice([(str.encode, "a"), (to_marc8, " ")])
            fields = [f"100  1 $a{MELVILLE}", "245  10$aTypee", "500    $a Naïve  ", *fields]
            contents = [("001", b"%d" % number), *((field[:3], encode(field[5:])) for field in fields)]
            file.write(binary(*contents, leader=MARC21[:9] + coding + MARC21[10:]))
    update("in.mrc", "out.mrc")
    log = read_table(Path("out.reports/fields.csv"), ["old"])
    for old, new in zip(*(read_entries(Path(name)) for name in ("in.mrc", "out.mrc")), strict=True):
        rows = [row for row in log if row["number"] == str(old.number)]
        kept = [
            at
            for at, field in enumerate(new.record.fields)
            if ("", text(field)) not in [(r["old"], r["new"]) for r in rows]
        ]
        restored, raw = [text(new.record.fields[at]) for at in kept], [raw_fields(new.raw)[at] for at in kept]
        for row in filter(lambda row: row["old"], rows):
            at = int(row["field"]) - 1
            assert restored[at] == row["new"]
            restored[at], raw[at] = row["old"], raw_fields(old.raw)[at]
        assert (restored, raw) == (list(map(text, old.record.fields)), raw_fields(old.raw))
        assert (new.raw[5:12], new.raw[17:24]) == (old.raw[5:12], old.raw[17:24])
    assert "Changed 0 of" in update("out.mrc", "again.mrc").out
    assert Path("again.mrc").read_bytes() == Path("out.mrc").read_bytes()


def text(field):
    return unicodedata.normalize("NFC", mnemonic_field(field)[1:]).strip()


@pytest.mark.filterwarnings("error")
def test_pymarc_and_yaz_read_what_is_written(update):
    update(save("in.mrc", tales(CORRECTIONS)), "out.mrc", "--authority-records", "used.mrc")
    for name in ("out.mrc", "used.mrc"):
        assert all(pymarc.MARCReader(Path(name).read_bytes()))
    if not shutil.which("yaz-marcdump"):
        pytest.skip("yaz is not installed")
    checked = subprocess.run(["yaz-marcdump", "-n", "out.mrc", "used.mrc"], capture_output=True, check=True)
    assert checked.stdout + checked.stderr == b""
