"""Ordinary mishaps to a file of records end in the right text, or in a remark or refusal that names them."""

from pathlib import Path

import pytest

from clustering.errors import InputError
from sources.files.decoding import REPAIRED
from sources.files.marc import MarcEntry, Rejected, read_entries
from sources.files.rdf import parse_rdf
from tests.marc_records import MARC21, binary, book, save

FORMS = [".mrc", ".xml", ".json", ".ndjson", ".mrk"]


def read(data):
    Path("records").write_bytes(data)
    return list(read_entries(Path("records")))


def titled(title, form):
    """Return the bytes of a file with one record, whose title is stored just as it is given."""
    record = book(1, "Typee")
    record["245"]["a"] = title
    return save("a" + form, [record]).read_bytes()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("title", "through"),
    [
        ("Dvořák, Antonín", "cp1252"),
        ("Łódź Über", "latin-1"),
        ("Вишневый сад", "cp1251"),
        ("Brontë à côté", "mac_roman"),
    ],
)
def test_utf8_that_was_decoded_wrongly_is_repaired_and_counted(form, title, through):
    (entry,) = read(titled(title.encode().decode(through), form))
    assert (entry.record.title, entry.repairs) == (title, (REPAIRED,))


@pytest.mark.parametrize("title", ["\x98Der\x9c Tod in Venedig", "\x88Les \x89misérables", "SÃO PAULO: IRMÃ DULCE"])
def test_sound_text_and_marks_of_non_filing_are_left_alone(title):
    (entry,) = read(titled(title, ".mrc"))
    assert (entry.record.title, entry.repairs) == (title, ())


@pytest.mark.parametrize("form", FORMS)
def test_character_references_become_letters(form):
    assert read(titled("&#x0106;opi&#263; & sons", form))[0].record.title == "Ćopić & sons"


@pytest.mark.parametrize("leader", [MARC21, MARC21[:9] + " " + MARC21[10:]])
@pytest.mark.parametrize(
    ("name", "code_page"),
    [("Miłosz, Czesław", "cp1250"), ("Čapek", "iso8859_2"), ("Bjørn", "cp1252"), ("Wałęsa", "cp852")],
)
def test_a_code_page_that_passes_for_marc8_gets_a_remark(leader, name, code_page):
    (entry,) = read(binary(("245", b"10$a" + name.encode(code_page)), leader=leader))
    assert "--encoding" in entry.repairs[0]
    assert next(read_entries(Path("records"), encoding=code_page)).record.title == name


def test_plain_marc8_gets_none():
    assert read(binary(("245", b"10$aDvo\xe9r\xe2ak"), leader=MARC21[:9] + " " + MARC21[10:]))[0].repairs == ()


@pytest.mark.parametrize("between", [b"", b"\x1a", b"\xef\xbb\xbf"])
@pytest.mark.parametrize("form", [".mrc", ".json", ".mrk"])
def test_joined_files_give_all_their_records(form, between):
    entries = read(titled("Typee", form).rstrip(b"\n") + between + titled("Omoo", form))
    assert [entry.record.title for entry in entries] == ["Typee", "Omoo"]


def test_joined_xml_is_refused_at_the_join():
    with pytest.raises(InputError, match=r"records, line 2: a second XML document"):
        read(titled("Typee", ".xml") + b"\n" + titled("Omoo", ".xml"))


@pytest.mark.parametrize("form", [".mrc", ".xml", ".ndjson", ".mrk"])
def test_another_kind_of_file_joined_to_mnemonic_text_is_not_taken_for_a_field(form):
    other = titled("Omoo", form)
    first, *rest = read(titled("Typee", ".mrk") + (other.decode().encode("utf-16") if form == ".mrk" else other))
    assert (first.record.title, [type(entry) for entry in rest]) == ("Typee", [Rejected])


def test_two_records_without_a_leader_between_them_are_set_aside():
    (entry,) = read(titled("Typee", ".mrk") + titled("Omoo", ".mrk").partition(b"\n")[2])
    assert "two records that were joined" in entry.reason


@pytest.mark.parametrize("ending", [b"", b",", b",\n"])
def test_an_array_that_is_never_closed_is_refused(ending):
    with pytest.raises(InputError, match=r"records, line \d+: the JSON array is never closed"):
        read(titled("Typee", ".json").removesuffix(b"]") + ending)


@pytest.mark.parametrize(
    "content",
    ["1\\‡aQuill, Ada,‡d1931-", "1\\|aQuill, Ada,|d1931-", "1\\$$aQuill, Ada,$$d1931-", "1\\Quill, Ada, ǂd 1931-"],
)
def test_other_subfield_marks_are_read(content):
    (entry,) = read(f"=LDR  {MARC21}\n=100  {content}\n=245  10$aǂKhomani | San".encode())
    assert isinstance(entry, MarcEntry) and not entry.repairs
    assert entry.record["100"].subfields == [("a", "Quill, Ada,"), ("d", "1931-")]
    assert entry.record.title == "ǂKhomani | San"


@pytest.mark.parametrize("opening", ["", "> ="])
def test_a_damaged_field_is_not_taken_for_the_rest_of_the_last(opening):
    (entry,) = read(f"=LDR  {MARC21}\n=100  1\\$aQuill, Ada\n{opening}245  10$aTides".encode())
    assert "does not begin with = and a tag" in entry.reason


def test_no_break_spaces_may_follow_a_tag():
    assert read(f"=LDR  {MARC21}\n=245\xa0\xa010$aTides".encode())[0].record.title == "Tides"


def test_two_kinds_of_mark_in_one_heading_get_a_remark():
    assert "subfield mark" in read(f"=LDR  {MARC21}\n=100  1\\$aQuill, Ada,‡d1931-".encode())[0].repairs[0]


@pytest.mark.parametrize(
    ("text", "limit"),
    [("word " * 2_200_000, "10 MB"), ("<i>" * 300 + "</i>" * 300, "256 levels")],
    ids=["long", "deep"],
)
def test_a_limit_of_marcxml_is_named(text, limit):
    with pytest.raises(InputError, match=limit):
        read(titled("TEXT", ".xml").replace(b"TEXT", text.encode()))


def test_a_zero_byte_in_the_first_literal_is_kept():
    Path("graph.nt").write_bytes(b'_:t <urn:p> "Ti\0des" .\n')
    assert [quad.object.value for quad in parse_rdf(Path("graph.nt"))] == ["Ti\0des"]
