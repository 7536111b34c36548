"""`insert-uris`, against invented authorities."""

import codecs
import io
from dataclasses import replace
from itertools import islice
from pathlib import Path

import pymarc
import pytest

from reconcile.marc_tools.insertion.practice import amend
from sources.files.marc import read_entries
from sources.files.marc.iso2709 import raw_fields
from sources.files.marc.mnemonic import mnemonic_field
from sources.files.tables import write_table
from tests.marc_records import MARC21, UNIMARC, binary, book, needs_converter, read_marc, record, save, table

pytestmark = needs_converter

NAMES, RWO = "http://id.loc.gov/authorities/names/", "http://id.loc.gov/rwo/agents/"
SUBJECTS, WIKIDATA = "http://id.loc.gov/authorities/subjects/", "http://www.wikidata.org/entity/"
MELVILLE, DVORAK = "Melville, Herman,$d1819-1891.", "Dvořák, Antonín,$d1841-1904."
THING = f"$1{RWO}n99000001$1{WIKIDATA}Q1"
LINKS = f"$0{NAMES}n99000001{THING}"
AUTHORITIES = {
    "n99000001": (f"100  1 $a{MELVILLE}", "024  7 $aQ1$2wikidata"),
    "n99000002": (f"100  1 $a{MELVILLE}$tTypee", "024  7 $aQ2$2wikidata"),
    "n99000003": (f"100  1 $a{MELVILLE}$tMardi.$lFrench",),
    "n99000004": ("110  2 $aNantucket Whaling Society",),
    "n99000005": ("111  2 $aSymposium on Cetacean Lore$d(1975 :$cBergen, Norway)",),
    "n99000006": ("130   0$aHarpoon library of sea classics",),
    "n99000007": (f"100  1 $a{DVORAK}",),
    "n99000008": (f"100  1 $a{DVORAK}$tBiblické písně",),
    "sh99000001": ("150    $aWhaling",),
    "sh99000002": (f"100  1 $a{MELVILLE}$xTravel", "024  7 $aQ3$2wikidata"),
}


@pytest.fixture
def insert(cli):
    leader = "00000nz  a2200000n  4500"
    authorities = [record(f"001  {n}", f"010    $a{n}", *rest, leader=leader) for n, rest in AUTHORITIES.items()]
    save("authorities.xml", authorities)

    def run(source, output, *options):
        done = cli("insert-uris", source, "-o", output, "--offline", "--authorities", "authorities.xml", *options)
        assert done.code == 0, done.err
        return done

    return run


def lines(name):
    return [[mnemonic_field(field)[1:].replace("\\", " ") for field in one.fields] for one in read_marc(Path(name))]


def without_additions(old, new):
    """The fields of pymarc's `new`, less any `$0`, `$1` or 758 that `old` lacks."""
    known = set(map(str, old.get_fields("758")))
    kept = [field for field in new.fields if field.tag != "758" or str(field) in known]
    for before, after in zip(old.fields, kept, strict=True):
        while not after.control_field and after.subfields[len(before.subfields) :] and after.subfields[-1].code in "01":
            after.subfields.pop()
    return list(map(str, kept))


def assert_only_links_were_added(source, output):
    before, after = (list(pymarc.MARCReader(io.BytesIO(Path(name).read_bytes()))) for name in (source, output))
    for old, new in zip(before, after, strict=True):
        assert without_additions(old, new) == list(map(str, old.fields))
        assert (new.leader[5:12], new.leader[17:]) == (old.leader[5:12], old.leader[17:])


def test_each_field_gets_what_pcc_practice_allows_and_a_second_run_adds_nothing(insert):
    additions = {
        f"600  10$a{MELVILLE}": LINKS,
        f"600  10$a{MELVILLE}$tTypee.": f"$0{NAMES}n99000002$1{WIKIDATA}Q2",
        f"600  10$a{MELVILLE}$xTravel.": f"$0{SUBJECTS}sh99000002",
        f"600  10$a{MELVILLE}$xHomes and haunts.": "",
        f"600  17$a{MELVILLE}$2fast": THING,
        "650   0$aWhaling.": f"$0{SUBJECTS}sh99000001",
        "650   0$aWhaling$vFiction.": "",
        "650   2$aWhaling.": "",
        f"700  1 $a{MELVILLE}$eillustrator.$4ill": LINKS,
        f"700  12$iContainer of (work):$a{MELVILLE}$tTypee.": f"$0{NAMES}n99000002$1{WIKIDATA}Q2",
        f"700  12$a{MELVILLE}$tRedburn.": "",
        "710  2 $aNantucket Whaling Society,$eissuing body.": f"$0{NAMES}n99000004$1{RWO}n99000004",
        "711  2 $aSymposium on Cetacean Lore$d(1975 :$cBergen, Norway)": f"$0{NAMES}n99000005$1{RWO}n99000005",
        "830   0$aHarpoon library of sea classics ;$vno. 3.": f"$0{NAMES}n99000006",
    }
    insert(save("in.mrc", [book(number, "Sea tales", field) for number, field in enumerate(additions)]), "out.mrc")
    assert [fields[4:] for fields in lines("out.mrc")] == [[field + added] for field, added in additions.items()]
    assert {fields[2] for fields in lines("out.mrc")} == {f"100  1 $a{MELVILLE}{LINKS}"}
    assert table("out.headings.csv") == []
    assert_only_links_were_added("in.mrc", "out.mrc")
    assert "Changed 0 of 14 records" in insert("out.mrc", "again.mrc").out
    assert Path("again.mrc").read_bytes() == Path("out.mrc").read_bytes()
    assert table("again.headings.csv") == []


def test_link_that_follows_from_another_is_made_in_the_same_run(insert, monkeypatch):
    def one_field_at_a_time(*arguments):
        amendment, remarks = amend(*arguments)
        return replace(amendment, subfields=dict(list(amendment.subfields.items())[:1])), remarks

    monkeypatch.setattr("reconcile.marc_tools.insertion.writing.amend", one_field_at_a_time)
    done = insert(save("in.mrk", [book(1, "Omoo", "650   0$aWhaling.")]), "out.mrk.gz")
    assert lines("out.mrk.gz")[0][-1] == f"650   0$aWhaling.$0{SUBJECTS}sh99000001"
    assert "Changed 1 of 1 record" in done.out
    assert "2  $0 added" in done.out


def test_heading_in_another_form_is_reported_and_gets_no_0(insert):
    books = [book(1, "Omoo"), book(2, "Omoo", author="Melville, Herman."), book(3, "Omoo", author=MELVILLE.upper())]
    books[2]["100"].subfields[1] = pymarc.Subfield("d", "1819-1891")
    insert(save("in.mrk", books), "out.mrk")
    assert lines("out.mrk")[1][2] == f"100  1 $aMelville, Herman.{THING}"
    assert [(row["001"], row["problem"], row["authorised_form"], row["uri"]) for row in table("out.headings.csv")] == [
        (number, "change the heading", "Melville, Herman, 1819-1891", f"{NAMES}n99000001") for number in "23"
    ]


def test_work_goes_in_the_240_that_names_it_or_else_in_a_758(insert):
    french = record("001  2", "008  " + " " * 35 + "fre d", f"100  1 $a{MELVILLE}", "240  10$aMardi.$lFrench")
    french.add_field(*record("245  10$aMardi").fields)
    insert(save("in.mrk", [book(1, "Typee", "700  1 $aKent, R.", "856  40$uurn:a"), french]), "out.mrk")
    typee, mardi = lines("out.mrk")
    assert typee[2] == mardi[2] == f"100  1 $a{MELVILLE}{LINKS}"
    assert typee[3:] == [
        "245  10$aTypee",
        "700  1 $aKent, R.",
        "758    $4http://rdaregistry.info/Elements/m/P30135$iHas work manifested:"
        f"$aMelville, Herman, 1819-1891. Typee$0{NAMES}n99000002$1{WIKIDATA}Q2",
        "856  40$uurn:a",
    ]
    assert mardi[3:] == [f"240  10$aMardi.$lFrench$0{NAMES}n99000003", "245  10$aMardi"]


@pytest.mark.parametrize("given", [f"https{NAMES[4:]}n99000001", "(Local)77"])
def test_existing_0_is_kept_and_stays_the_only_one(insert, given):
    insert(save("in.mrk", [book(1, "Omoo", author=f"{MELVILLE}$0{given}")]), "out.mrk")
    assert lines("out.mrk")[0][2] == f"100  1 $a{MELVILLE}$0{given}{THING}"
    assert table("out.headings.csv") == []


@pytest.mark.parametrize("given", [f"{NAMES}n99000007", "(DLC)n99000007"])
def test_0_of_somebody_else_is_a_conflict_and_the_field_is_left(insert, given):
    books = [book(1, "Omoo", author=f"{MELVILLE}$0{given}"), book(2, "Rusalka", author=f"{DVORAK}$0{given}")]
    insert(save("in.mrk", books), "out.mrk")
    assert lines("out.mrk")[0] == lines("in.mrk")[0]
    row = table("out.headings.csv")[0]
    assert (row["number"], row["problem"], row["tag"]) == ("1", "conflict", "100")
    assert "LC n99000007" in row["detail"]


@pytest.mark.parametrize(("answer", "added"), [("yes", THING), ("no", "")])
def test_doubt_is_left_until_a_person_decides(cli, insert, answer, added):
    source = save("in.mrk", [book(1, "Collected sermons", author="Melville, H.")])
    assert "review import sheet.csv" in insert(source, "out.mrk", "--review", "sheet.csv").out
    assert lines("out.mrk") == lines("in.mrk")
    rows = table("sheet.csv")
    write_table(Path("sheet.csv"), list(rows[0]), [rows[0] | {"judgment": answer}])
    assert cli("review", "import", "sheet.csv").code == 0
    insert(source, "out.mrk")
    assert lines("out.mrk")[0][2] == f"100  1 $aMelville, H.{added}"


def test_marc8_keeps_every_byte_and_its_758_is_marc8_too(insert):
    fields = [
        ("001", b"1"),
        ("008", b" " * 35 + b"cze d"),
        ("100", b"1 $aDvo\xe9r\xe2ak, Anton\xe2in,$d1841-1904."),
        ("245", b"10$aBiblick\xe2e p\xe2isn\xe9e"),
        ("500", b"  $a\x1b(NmIR\x1b(B  \xff $$"),
    ]
    Path("in.mrc").write_bytes(binary(*fields, leader=MARC21[:9] + " " + MARC21[10:]))
    insert("in.mrc", "out.mrc")
    written = Path("out.mrc").read_bytes()
    *old, (tag, new) = [(tag, content.replace(b"\x1f", b"$")) for tag, content in raw_fields(written)]
    fields[2] = "100", fields[2][1] + f"$0{NAMES}n99000007$1{RWO}n99000007".encode()
    assert (old, written[9:10], tag) == (fields, b" ", "758")
    assert b"$aDvo\xe9r\xe2ak, Anton\xe2in, 1841-1904. Biblick\xe2e p\xe2isn\xe9e$0" in new


def test_mnemonic_text_keeps_its_line_ends_its_mark_and_its_spelling(insert):
    text = "=LDR  00000nam  2200000 i 4500\r\n=001  1\r\n=100  1\\$aDvo{caron}r{acute}ak, Anton{acute}in,$d1841-1904."
    start = codecs.BOM_UTF8 + text.encode()
    Path("in.mrk").write_bytes(start + b"\r\n=245  10$aBiblick{acute}e p{acute}isn{caron}e\r\n")
    insert("in.mrk", "out.mrk")
    written = Path("out.mrk").read_bytes()
    assert written.startswith(start + b"$0")
    assert written.count(b"\r\n") == written.count(b"\n") == 5
    assert b"1841-1904. Biblick{acute}e p{acute}isn{caron}e$0" in written


@pytest.mark.parametrize(
    ("given", "wanted"),
    [(".xml", ".xml"), (".json", ".json"), (".ndjson", ".mrc")],
)
def test_every_form_gets_the_same_links(insert, given, wanted):
    insert(save("in" + given, [book(1, "Biblické písně", author=DVORAK), book(2, "白鯨 <&>")]), "out" + wanted)
    songs, whale = lines("out" + wanted)
    assert songs[-1].endswith(f"$aDvořák, Antonín, 1841-1904. Biblické písně$0{NAMES}n99000008")
    assert whale[2:] == [f"100  1 $a{MELVILLE}{LINKS}", "245  10$a白鯨 <&>"]
    if wanted == ".xml":
        insert("out.xml", "again.xml")
        assert Path("again.xml").read_bytes() == Path("out.xml").read_bytes()


def test_what_cannot_be_amended_is_copied_and_reported(cli, insert):
    damaged = binary(("001", b"1"), ("245", b"10$aOmoo")).replace(b"Omoo", b"O\x1eoo")
    author = ("100", f"1 $a{MELVILLE}".encode())
    full = binary(("001", b"2"), author, ("245", b"10$aOmoo"), *[("500", b"  $a" + b"x" * 9_967)] * 10)
    foreign = binary(("001", b"3"), ("200", b"1 $aOmoo"), ("700", b" 1$aMelville$bHerman$f1819-1891"), leader=UNIMARC)
    Path("in.mrc").write_bytes(damaged + full + foreign)
    insert("in.mrc", "out.mrc")
    assert Path("out.mrc").read_bytes() == Path("in.mrc").read_bytes()
    assert [(row["number"], row["problem"]) for row in table("out.headings.csv")] == [
        (number, "record left unchanged") for number in "123"
    ]
    refused = cli("insert-uris", "in.mrc", "-o", "out.xml", "--offline")
    assert (refused.code, Path("out.xml").exists()) == (1, False)
    assert "record 1" in refused.err


def test_harvest_gives_a_collection_without_the_server_s_notices(insert):
    inner = save("in.xml", [book(1, "Omoo")]).read_text("utf-8")
    gone = '<record><header status="deleted"><identifier>oai:x:9</identifier></header></record>'
    Path("in.xml").write_text(f"<OAI-PMH><record><metadata>{inner}</metadata></record>{gone}</OAI-PMH>", "utf-8")
    insert("in.xml", "out.xml")
    assert [one["100"]["0"] for one in pymarc.parse_xml_to_array("out.xml")] == [f"{NAMES}n99000001"]


def test_input_is_never_overwritten_and_unimarc_is_refused(cli):
    source = save("in.mrc", [record("200  1 $aOmoo", leader=UNIMARC)])
    assert "never modified" in cli("insert-uris", source, "-o", source, "--offline").err
    assert "no MARC 21 record" in cli("insert-uris", source, "--offline").err


@pytest.mark.parametrize("name", ["linked-gpo.mrc", "marc8-scripts.mrc"])
def test_real_records_gain_only_links(cli, shared, name):
    source = Path("in.mrc")
    source.write_bytes(b"".join(entry.raw for entry in islice(read_entries(shared / "samples/marc" / name), 10)))
    headings = [field for one in read_marc(source) for field in one.get_fields("100", "110", "650")]
    authorities = {
        field["a"]: record(f"010    $a{'sh' if field.tag == '650' else 'n'}99{number:06}", leader="00000nz")
        for number, field in enumerate(headings)
        if not field.get("0")
    }
    for field in headings:
        if (authority := authorities.get(field["a"])) and len(authority.fields) == 1:
            authority.add_field(pymarc.Field("1" + field.tag[1:], field.indicators, field.subfields))
    options = "--offline", "--authorities", save("authorities.xml", list(authorities.values()))
    assert cli("insert-uris", source, "-o", "out.mrc", *options).code == 0
    assert Path("out.mrc").read_bytes().count(b"\x1f0") > source.read_bytes().count(b"\x1f0")
    assert_only_links_were_added(source, "out.mrc")
