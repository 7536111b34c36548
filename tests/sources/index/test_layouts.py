"""Each layout is told from its content and read."""

import bz2
import codecs
import gzip
import json
import lzma
from pathlib import Path

import pytest

from clustering.errors import InputError
from clustering.records import Heading, Identifier, Kind
from sources.files import rdf_text
from sources.index import parts
from tests.marc_records import book, save
from tests.sources.index import samples
from tests.sources.index.samples import block, graph_line, lc, lc_uri, lccn, mads_line, marc_authority, read, write

ADA = "Quill, Ada, 1901-1980"
LINES = mads_line(1, ADA) + mads_line(2, "Reed, Bo")
BLOCKS = block(1, ADA) + block(2, "Reed, Bo")
LAYOUTS = [
    (LINES, "JSON-LD lines", [ADA, "Reed, Bo"]),
    (json.dumps(json.loads(mads_line(1, ADA)), indent=2), "JSON-LD record", [ADA]),
    (BLOCKS, "N-Triples blocks", [ADA, "Reed, Bo"]),
    (samples.HUB, "JSON-LD lines", [f"{ADA}. Salt roads. French"]),
    (samples.WIKIDATA, "Wikidata dump", ["Ada Quill", "Salt Roads", "Harbour Press"]),
    (samples.VIAF_CLUSTERS, "VIAF clusters", [ADA, "Reed, Bo"]),
    (samples.VIAF_CLUSTERS.split("\n")[0][4:], "VIAF cluster", [ADA]),
    (samples.VIAF_LINKS, "VIAF links", ["", ""]),
    (samples.ISNI_XML, "ISNI dump", ["Quill, Ada", "Reed, Bo"]),
    (samples.ISNI_JSON, "ISNI dump", ["Quill, Ada", "", "Harbour Press"]),
    (samples.SKOS, "RDF", ["Sailboats", "Ketches"]),
    (samples.TABLE, "table", ["Quill, Ada", "Reed, Bo"]),
]
WAYS_TO_SAVE = {
    "plain": bytes,
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "Windows": lambda content: codecs.BOM_UTF8 + content.replace(b"\n", b"\r\n"),
    "UTF-16": lambda content: content.decode().encode("utf-16"),
    "no last line end": bytes.rstrip,
}


@pytest.mark.parametrize("saving", WAYS_TO_SAVE)
@pytest.mark.parametrize(("content", "layout", "labels"), LAYOUTS, ids=[layout for _, layout, _ in LAYOUTS])
def test_the_content_tells_the_layout(content, layout, labels, saving):
    name, authorities, skipped = read(write(WAYS_TO_SAVE[saving](content.encode())))
    assert (name, [authority.label for authority in authorities], skipped) == (layout, labels, [])


@pytest.mark.parametrize("content", [LINES, BLOCKS])
def test_records_and_line_numbers_survive_the_cutting_into_parts(content, monkeypatch):
    path = write(content * 3 + content[:70] + "\n" + content)
    whole = read(path)
    monkeypatch.setattr(rdf_text, "CHUNK_SIZE", 97)
    _, authorities, skipped = read(path)
    assert authorities == whole[1] and len(authorities) == 8
    assert [record.place for record in skipped] == [f"line {3 * content.count(chr(10)) + 1}"]


def test_a_record_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(parts, "LONGEST_RECORD", 1000)
    with pytest.raises(InputError, match="line 3: a record runs over"):
        read(write(LINES + mads_line(3, "x" * 2000).strip()))


def test_a_name_record_gives_its_evidence():
    uri, thing = lc_uri(lccn(1)), f"http://id.loc.gov/rwo/agents/{lccn(1)}"
    line = graph_line(
        uri,
        {"@id": thing, "madsrdf:birthDate": {"@value": "19010203"}, "madsrdf:occupation": {"@id": "_:o"}},
        {"@id": "_:o", "rdfs:label": "Sailors"},
        {"@id": "_:s", "madsrdf:citationSource": "Salt roads, 1931:", "madsrdf:citationNote": "t.p."},
        {"@id": "_:n", "madsrdf:citationSource": "Who's who", "madsrdf:citationStatus": "notfound"},
        {"@id": "_:r", "madsrdf:authoritativeLabel": "Reed, Bo"},
        {"@id": "http://www.wikidata.org/entity/Q5", "madsrdf:authoritativeLabel": "Her village"},
        {
            "@id": uri,
            "@type": "madsrdf:PersonalName",
            "bflc:marcKey": "1001 $aQuill, Ada,$d1901-1980",
            "madsrdf:authoritativeLabel": [{"@language": "zxx-Cyrl", "@value": "Квилл, Ада"}, ADA],
            "madsrdf:identifiesRWO": [{"@id": thing}, {"@id": "http://www.wikidata.org/entity/Q901"}],
            "madsrdf:hasExactExternalAuthority": {"@id": f"http://viaf.org/viaf/sourceID/LC%7C{lccn(1)}"},
            "madsrdf:hasSource": [{"@id": "_:s"}, {"@id": "_:n"}],
            "madsrdf:see": {"@id": "_:r"},
            "madsrdf:isMemberOfMADSCollection": {"@id": "http://id.loc.gov/x/collection_NamesUndifferentiated"},
        },
    )
    [authority] = read(write(line))[1]
    person = authority.record
    assert person.headings == (Heading(ADA, (("a", "Quill, Ada,"), ("d", "1901-1980"))),)
    assert person.variants == (Heading("Квилл, Ада"),)
    assert person.identifiers == (lc(1), Identifier("wikidata", "Q901"))
    assert (person.births, person.subjects, person.related) == (("1901-02-03",), ("Sailors",), ("Reed, Bo",))
    assert person.citations == ("Salt roads, 1931: t.p.",)
    assert person.undifferentiated


@pytest.mark.parametrize(
    ("token", "type", "label", "kind"),
    [
        (1, "CorporateName", "Harbour Press", Kind.ORGANIZATION),
        (1, "ConferenceName", "Salt Congress", Kind.MEETING),
        (1, "Geographic", "Saltby (England)", Kind.JURISDICTION),
        (1, "NameTitle", f"{ADA}. Salt roads", Kind.HUB),
        ("sh99990001", "Topic", "Salt", Kind.SUBJECT),
        ("sh99990001", "Geographic", "Salt River", Kind.PLACE),
        ("gf9999000001", "GenreForm", "Sea stories", Kind.GENRE),
    ],
)
def test_the_class_gives_the_kind(token, type, label, kind):
    assert read(write(mads_line(token, label, type)))[1][0].record.kind is kind


def test_lc_skos_gives_labels_and_tells_a_title_by_the_dates_before_it():
    lines = (
        graph_line(uri := lc_uri(lccn(number)), {"@id": uri, "skos:prefLabel": label, "skos:altLabel": ["Other"]})
        for number, label in enumerate((ADA, f"{ADA}. Salt roads"))
    )
    name, work = (authority.record for authority in read(write("".join(lines)))[1])
    assert (name.kind, name.variants) == (Kind.AGENT, (Heading("Other"),))
    assert (work.titles[0].main, work.contributors[0].name) == ("Salt roads", ADA)


def test_junk_ids_and_subdivision_twins_are_no_records():
    content = mads_line("n", "Junk") + mads_line("sh99990001-781", "England--Saltby", "Geographic") + LINES
    assert [authority.identifier for authority in read(write(content))[1]] == [lc(1), lc(2)]


def test_a_hub_gives_its_creator_by_uri_and_its_variant_titles():
    hub = read(write(samples.HUB))[1][0].record
    assert (hub.contributors[0].name, hub.contributors[0].identifiers) == (ADA, (lc(1),))
    assert (hub.uniform_titles[0].label, hub.variant_titles[0].text) == ("Salt roads. French", "Routes du sel")
    assert hub.languages == ("fre",)


def test_a_catalogue_is_no_authority_file(examples):
    assert read(examples / "graph.ttl")[1] == []


@pytest.mark.parametrize("name", ["a.mrc", "a.xml", "a.json", "a.mrk"])
def test_marc_authorities_are_read_in_each_form(name):
    records = [
        marc_authority(
            lccn(1),
            f"010    $z{lccn(9)}",
            "024  7 $a901$2viaf",
            "046    $f19010203",
            "100  1 $aQuill, Ada,$d1901-1980",
            "400  1 $wnne$aQuill, A. M.",
            "500  1 $aReed, Bo",
            "670    $aSalt roads, 1931:$bt.p.",
            differentiated="b",
        ),
        marc_authority(lccn(2), "100  1 $aQuill, Ada,$d1901-1980.$tSalt roads.$lFrench"),
        marc_authority("sh99990001", "150    $aSalt$xHistory", "450    $aSalt$xPast"),
        marc_authority(lccn(3), "100  1 $aReed, B.", f"682    $0(DLC){lccn(1)}", status="x"),
        marc_authority("sh99990002", "150    $aA reference only", type="b"),
        book("b1", "Not an authority"),
        marc_authority(lccn(4), "670    $aNo heading"),
    ]
    _, (person, cancelled, work, subject, deleted), skipped = read(save(name, records))
    assert person.record.identifiers == (lc(1), Identifier("viaf", "901"))
    assert (person.record.births, person.record.related) == (("1901-02-03",), ("Reed, Bo",))
    assert person.record.undifferentiated and person.record.variants[0].label == "Quill, A. M."
    assert (cancelled.identifier, cancelled.successor) == (lc(9), lc(1))
    assert work.record.uniform_titles[0].label == "Salt roads. French"
    assert (subject.label, subject.record.scheme) == ("Salt--History", "lcsh")
    assert (deleted.deprecated, deleted.successor) == (True, lc(1))
    assert [record.place for record in skipped] == ["record 6", "record 7"]


def test_a_table_gives_variants_and_dates():
    ada, bo = (authority.record for authority in read(write(samples.TABLE))[1])
    assert ada.variants == (Heading("Quill, A. M."), Heading("Квилл, Ада"))
    assert (ada.births, ada.deaths) == (("1901",), ("1980",))
    assert bo.headings == (Heading("Reed, Bo, active 1850"),)


def test_a_table_may_come_from_a_spreadsheet():
    content = "Our names\r\n\r\nName;URL;Type;Scheme\r\nSalzstraßen;https://example.org/1;Subject;LOCAL\r\n;;;\r\n"
    [authority] = read(write(content.encode("cp1252"), "list.csv"))[1]
    assert (authority.label, authority.record.kind, authority.record.scheme) == ("Salzstraßen", Kind.SUBJECT, "local")


def test_a_table_gives_no_script_for_a_uri_and_no_word_for_a_date():
    rows = "uri,label,dates\nJavaScript:alert(1),One,\nfile:///names/2,Two,\nurn:a:3,Three,n.d.\n"
    _, [authority], skipped = read(write(rows))
    assert authority.record.headings == (Heading("Three"),) and [record.place for record in skipped] == [
        "row 2",
        "row 3",
    ]


def test_bad_rows_are_named():
    rows = "uri,label,kind\nurn:a:1,One,\n17,Two,\nurn:a:3,,\nurn:a:4,Four,vessel\nurn:a:1,Again,\n"
    _, authorities, skipped = read(write(rows))
    assert len(authorities) == 1
    assert [record.place for record in skipped] == ["row 3", "row 4", "row 5", "row 6"]


@pytest.mark.parametrize(
    ("pattern", "layout", "label"),
    [
        ("services/recordings/loc/dump_names.madsrdf.jsonld", "JSON-LD lines", "Marienstatt (Germany)"),
        ("services/recordings/loc/dump_names.madsrdf.nt", "N-Triples blocks", "Schulze, Petra, 1965-"),
        ("services/recordings/loc/dump_names.skosrdf.jsonld", "JSON-LD lines", "Luterman, David, 1934-"),
        ("services/recordings/loc/dump_names_nametitle*", "JSON-LD record", "Plutarch. Bioi"),
        ("services/recordings/loc/dump_subjects_781*", "JSON-LD lines", "Afsluitdijk (Netherlands)"),
        ("services/recordings/loc/dump_subjects_deprecated*", "JSON-LD record", "Worzel Gummidge"),
        ("services/recordings/loc/genreform*", "RDF", "Folk literature"),
        ("services/recordings/loc/name_*darwin*", "RDF", "Darwin, Charles"),
        ("services/recordings/loc/name_*papps*", "RDF", "Papps, Ivy"),
        ("services/recordings/loc/name_*verne*", "RDF", "Verne, Jules"),
        ("services/recordings/viaf/cluster_albergati*", "VIAF cluster", "Albergati Capacelli"),
        ("services/recordings/viaf/dump_links.txt", "VIAF links", ""),
        ("services/recordings/wikidata/dump_three*", "Wikidata dump", "George Washington"),
        ("samples/marc/authorities/lcgft-term.xml", "MARC 21 authorities", "Remote-sensing images"),
        ("samples/marc/authorities/lcgft-term.ttl", "RDF", "Remote-sensing images"),
        ("samples/marc/authorities/lcnaf-name-title.xml", "MARC 21 authorities", "Bach, Johann Sebastian"),
        ("samples/marc/authorities/lcsh-government*", "RDF", "Emigration and immigration--Government policy"),
        ("samples/marc/authorities/names-and-titles.xml", "MARC 21 authorities", "Girdlestone"),
    ],
)
def test_real_samples_are_recognised_and_read(shared: Path, pattern, layout, label):
    [path] = shared.glob(pattern)
    name, authorities, skipped = read(path)
    assert (name, skipped) == (layout, [])
    assert authorities[0].label.startswith(label)
