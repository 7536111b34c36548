import gzip
import io
import json
import unicodedata
from contextlib import suppress
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pymarc import Field, Subfield

from clustering.errors import InputError
from sources.files.marc import Rejected, form_of, is_marc, read_entries
from sources.files.marc.amending import Amendment, writer_like
from sources.files.marc.character_sets import from_iso_5426, from_marc8, to_marc8
from sources.files.marc.entries import DamageError
from sources.files.marc.flavours import Flavour, flavour_of
from sources.files.marc.iso2709 import read_iso2709
from sources.files.marc.marcxml import to_element
from sources.files.marc.mnemonic import mnemonic_field, spelled_for_marc8, to_mnemonic
from tests.marc_records import MARC21, UNIMARC, binary, book, read_marc, record, save

BOOKS = [book(1, "Žena za {dollar}5 {bsol} <&>"), book(2, "白鯨", "650   0$aWhales$vFiction.")]
CLAIMS_MARC8 = MARC21[:9] + " " + MARC21[10:]
BARE_XML = '<record><leader>00000nam</leader><controlfield tag="001">7</controlfield></record>'


def read(data):
    Path("records").write_bytes(data)
    return list(read_marc(Path("records")))


def fields(records):
    return [to_mnemonic(one).partition("\n")[2] for one in records]


def titled(title, leader=MARC21):
    return binary(("001", b"1"), ("200" if leader == UNIMARC else "245", b"10$a" + title), leader=leader)


@pytest.mark.parametrize("suffix", [".mrc", ".xml", ".json", ".ndjson", ".mrk"])
def test_every_form_is_told_by_content_and_gives_the_same_records(suffix):
    assert fields(read(gzip.compress(save("a" + suffix, BOOKS).read_bytes()))) == fields(BOOKS)


@pytest.mark.parametrize("suffix", [".xml", ".json", ".ndjson", ".mrk"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_saved_by_windows_is_read(suffix, encoding):
    text = save("a" + suffix, BOOKS).read_text("utf-8")
    assert fields(read(text.replace("\n", "\r\n").encode(encoding))) == fields(BOOKS)


@pytest.mark.parametrize(
    ("data", "leader", "title"),
    [
        (b"Dvo\xe9r\xe2ak", CLAIMS_MARC8, "Dvořák"),
        (b"Dvo\xe9r\xe2ak", MARC21, "Dvořák"),
        ("Dvořák".encode(), CLAIMS_MARC8, "Dvořák"),
        ("Dvořák".encode().decode("latin-1").encode(), MARC21, "Dvořák"),
        (b"\x1b(NmIR\x1b(B 1", CLAIMS_MARC8, "Мир 1"),
        (b"H\x1bb2\x1bsO &#x2019;", CLAIMS_MARC8, "H₂O ’"),
        (b"\xebT\xecSvetaeva", CLAIMS_MARC8, "T\ufe20S\ufe21vetaeva"),
        ("Orgueil et préjugé, à côté".encode("cp1252"), CLAIMS_MARC8, "Orgueil et préjugé, à côté"),
        ("Преступление и наказание".encode("cp1251"), CLAIMS_MARC8, "Преступление и наказание"),
        ("Преступление и наказание".encode("koi8_r"), UNIMARC, "Преступление и наказание"),
        (b"Mis\xc2erables, c\xfaur, \xe8\xc2od\xc2z", UNIMARC, "Misérables, cœur, Łódź"),
        ("Žluťoučký ".encode() + b"\xff", MARC21, "Žluťoučký \ufffd"),
    ],
)
def test_encoding_is_found_whatever_the_leader_claims(data, leader, title):
    assert read(titled(data, leader))[0].fields[1]["a"] == title


def test_lone_accent_follows_the_rest_of_the_file():
    data = [titled(title.encode("cp1252")) for title in ("édition", "à côté de l'été")]
    assert read(b"".join(data))[0].title == "édition"


@pytest.mark.parametrize("leader", [CLAIMS_MARC8, MARC21, UNIMARC])
@pytest.mark.parametrize(
    ("text", "codec"),
    [(text, "cp1252") for text in ("Ibáñez", "Pérez", "São Paulo", "Länder", "Musée", "Sáenz", "Ève", "Gödel")]
    + [("Kučera", "cp1250"), ("García", "cp850"), ("Lefèvre", "mac_roman")],
)
@pytest.mark.parametrize("copies", [1, 20])
def test_a_code_page_is_read_rightly_or_the_encoding_is_named(text, codec, leader, copies):
    entry = next(read_iso2709(io.BytesIO(titled(text.encode(codec), leader) * copies), "in.mrc"))
    assert entry.record.fields[1]["a"] == text or any("read as" in one and "--encoding" in one for one in entry.repairs)


@pytest.mark.parametrize("text", ["Dvořák", "Müller, Böll, Jäger, Köln, Brücke, Märchen, Hölle und Würde"])
def test_marc8_that_no_code_page_would_give_needs_no_remark(text):
    entry = next(read_iso2709(io.BytesIO(titled(to_marc8(text), CLAIMS_MARC8)), "in.mrc"))
    assert (entry.record.title, entry.repairs) == (text, ())


def test_unknown_encoding_is_set_aside_rather_than_garbled():
    assert "export it as UTF-8" in read(titled("Βίος και πολιτεία του Ζορμπά".encode("cp1253")))[0].reason


def test_damaged_record_does_not_stop_the_rest():
    good = titled(b"Typee")
    got = read(good + b"\r\n" + good.replace(b"Typee\x1e", b"Ty\x1epee\x1e") + good + b"\n" + good[:-6])
    assert [one.number for one in got if isinstance(one, Rejected)] == [2, 4]
    assert got[2].title == "Typee"
    assert "cut short" in got[3].reason


def test_lost_terminator_is_reported_rather_than_swallowing_a_record():
    assert isinstance(read(titled(b"Typee")[:-1] + titled(b"Omoo"))[0], Rejected)


def test_wrong_lengths_are_forgiven():
    data = binary(("245", b"10$aCafe"), ("500", b"  $aNote")).replace(b"Cafe", "Café".encode())
    assert [field["a"] for field in read(data)[0].fields] == ["Café", "Note"]


def test_leader_may_lack_its_last_byte():
    data = titled(b"Typee")
    assert fields(read(data[:23] + data[24:])) == fields(read(data))


def test_directory_may_list_fields_in_another_order():
    data = titled(b"Typee")
    assert read(data[:24] + data[36:48] + data[24:36] + data[48:])[0].title == "Typee"


SYNTAX = [b"\x1d", b"\x1e", b"\x1f", b"\x1b$1", b"\x1b(N", b"\n", b"$", b"=", b"{", b'"', b"<", b"&#xD800;", b"\\ud800"]
EDITS = st.tuples(st.integers(0, 2000), st.binary(max_size=4) | st.sampled_from(SYNTAX), st.integers(0, 4))


@settings(max_examples=200)
@given(st.sampled_from([".mrc", ".xml", ".json", ".ndjson", ".mrk"]), st.lists(EDITS, min_size=1, max_size=3))
def test_any_damage_is_a_reject_or_a_message_and_what_is_read_can_be_amended(suffix, edits):
    data = save("a" + suffix, BOOKS).read_bytes()
    for place, inserted, removed in edits:
        place %= len(data)
        data = data[:place] + inserted + data[place + removed :]
    Path("records").write_bytes(data)
    try:
        entries = list(read_entries(Path("records")))
    except InputError as error:
        assert str(error).startswith("records")
        return
    writing = writer_like(form_of(data), b"")
    for entry in entries:
        if isinstance(entry, Rejected):
            assert entry.reason
            continue
        assert len(to_element(entry.record)) == len(entry.record.fields) + 1
        places = [place for place, field in enumerate(entry.record.fields) if field.tag == "100"]
        with suppress(DamageError):
            amended = writing.amend(entry.raw, Amendment(dict.fromkeys(places, (Subfield("0", "urn:x"),)), [], 1, {}))
            assert amended.count(b"urn:x") == len(places)


@given(st.binary(max_size=30))
def test_any_bytes_are_text_in_both_character_sets(data):
    assert from_marc8(data + b"\x1b(B\x1f\x1f\x1faz").encode().endswith(b"z")
    assert from_iso_5426(data + b" z").encode().endswith(b"z")


@given(st.text(st.sampled_from("aZ Łøéřǟ白М’{}$\\"), max_size=12))
def test_text_survives_marc8_and_its_mnemonics(text):
    assert from_marc8(to_marc8(text)) == text
    line = mnemonic_field(Field("245", subfields=[Subfield("a", text)]))
    assert record(spelled_for_marc8(line)[1:])["245"]["a"] == text


def test_horns_and_ligatures_are_written_as_ansel_has_them():
    assert to_marc8("Phương Ở T\u0361Svet") == b"Ph\xbd\xbcng \xe0\xac \xebT\xecSvet"


def test_envelopes_are_opened_and_their_gaps_explained():
    got = read(
        f"""<response xmlns:e="urn:envelope">
        <e:record><e:metadata>{BARE_XML}</e:metadata><e:about/></e:record>
        <e:record><e:header status="deleted"><e:identifier>oai:x:9</e:identifier></e:header></e:record>
        <e:record><e:recordData>{escape(BARE_XML)}</e:recordData></e:record></response>""".encode()
    )
    assert [getattr(one, "reason", "")[:34] for one in got] == ["", "OAI-PMH reports oai:x:9 as deleted", ""]


def test_no_break_spaces_in_coded_data_are_blanks():
    assert record("008  a\xa0\xa0b")["008"].data == "a  b"


def test_json_key_that_is_no_subfield_code_is_not_taken_for_text():
    def field(subfield):
        return json.dumps({"fields": [{"245": {"subfields": [subfield]}}]}).encode()

    assert read(field({"a": "Typee", "checked": "yes"}))[0]["245"].value() == "Typee"
    assert "one-character code" in read(field({"code": "a", "data": "Typee"}))[0].reason


def test_control_characters_do_not_spoil_marcxml():
    assert read(BARE_XML.replace(">7", ">\x1b7&#x1F;").encode())[0]["001"].data == "7"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (BARE_XML[:-4], "line 1: the XML is not well formed"),
        ('<!DOCTYPE record [<!ENTITY a "b">]>' + BARE_XML, "entities"),
        ('[\n{"fields": [{"001": "1"', "line 2: the JSON is not well formed"),
        ("title,author", "this is not MARC"),
        ("", "empty"),
    ],
)
def test_unreadable_file_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        read(data.encode())


@pytest.mark.parametrize(
    "head",
    [b'<rdf:RDF xmlns:m="http://www.loc.gov/MARC21/slim"><m:leader>', b"<urn:a> <urn:b> <urn:c> .", b'{"@id": "a"}'],
)
def test_rdf_is_not_marc(head):
    assert not is_marc(head)


def test_mnemonics_for_diacritics_are_decoded():
    assert record("245  10$a{Lstrok}{acute}od{acute}z caf{eacute} {sic}").title == "Łódź café {sic}"


def test_unimarc_is_told_by_its_title_field():
    assert flavour_of(record("200  1 $aTitre")) is Flavour.UNIMARC
    assert flavour_of(record("245  10$aTitle", leader=UNIMARC)) is Flavour.MARC21


def test_real_marc8_reads_as_its_publisher_s_utf8(shared):
    def texts(name):
        records = read_marc(shared / "samples/marc" / name)
        return [sorted(unicodedata.normalize("NFD", text)) for text in fields(records)]

    assert texts("marc8-880.mrc") == texts("marc8-880-as-utf8.mrc")


def test_real_record_over_the_size_limit_is_read(shared):
    entries = list(read_entries(shared / "samples/marc/imperfect/too-long.mrc"))
    assert [bool(entry.record.title) for entry in entries] == [True] * 3
