from pathlib import Path

import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import RdfFormat, parse

from reconcile.marc.convert import convert_file
from reconcile.marc.unimarc.mapping import RULES, describe
from reconcile.rdf.terms import PREFIXES
from sources.files.marc.entries import data_field, make_record
from tests.conftest import ROOT
from tests.marc_records import UNIMARC, fixed_field, needs_converter, record, save, table

V = "http://id.loc.gov/vocabulary/"
HUGO = "700   1$aHugo$bVictor$f1802-1885$4070"


def follow(path, *fields):
    """What a path of prefixed names, from `Work` or `Instance`, leads to."""
    graph = rdflib.Graph().parse(data=describe(record(*fields, leader=UNIMARC), "1", "urn:", "b"), format="nt")
    start, *steps = path.split()
    nodes = [rdflib.URIRef(f"urn:1#{start}")]
    for prefix, _, name in (step.partition(":") for step in steps):
        nodes = [found for node in nodes for found in graph.objects(node, rdflib.URIRef(PREFIXES[prefix] + name))]
    return sorted(map(str, nodes))


@pytest.mark.parametrize(
    ("field", "key"),
    [
        (HUGO, "1001 $aHugo, Victor,$d1802-1885$4aut"),
        ("702   1$aGiono$b, Jean$f <1963-    >$4730", "7001 $aGiono, Jean,$d1963-$4trl"),
        ("701   0$aLouis$dXIV$croi de France$f1638-....", "7000 $aLouis$bXIV,$croi de France,$d1638-"),
        ("700   1$aEliot$bT. S.$gThomas Stearns", "1001 $aEliot, T. S.$q(Thomas Stearns)"),
        ("710  01$aFrance$bSénat", "1101 $aFrance.$bSénat"),
        ("712  02$aMusée Rodin$cParis", "7102 $aMusée Rodin (Paris)"),
        ("711  12$aCongrès$d3$eLyon$f1999", "7112 $aCongrès$n(3 :$d1999 :$cLyon)"),
        ("720    $aMedici$cfamille", "1003 $aMedici (famille)"),
    ],
)
def test_names_get_marc21_keys(field, key):
    assert follow("Work bf:contribution bf:agent bflc:marcKey", field) == [key]


@pytest.mark.parametrize(
    ("origin", "number", "identifier"),
    [
        ("001  FRBNF1", "11907966", "http://data.bnf.fr/ark:/12148/cb11907966z"),
        ("003  http://www.sudoc.fr/1", "026927608", "http://www.idref.fr/026927608"),
        ("801   0$aIT$bICCU", "11907966", "(IT-ICCU)11907966"),
        ("001  7", "11907966", "11907966"),
    ],
)
def test_authority_number_is_read_by_the_record_s_origin(origin, number, identifier):
    (key,) = follow("Work bf:contribution bf:agent bflc:marcKey", origin, f"{HUGO}$3{number}")
    assert key.partition("$0")[2] == identifier


@pytest.mark.parametrize(
    ("field", "path", "expected"),
    [
        ("001  x", "Work bf:content", [V + "contentTypes/txt"]),
        ("010    $a2-07-040850-7", "Instance bf:identifiedBy rdf:value", ["2070408507"]),
        ("011    $z1234-5678", "Instance bf:identifiedBy bf:status", [V + "mstatus/cancinv"]),
        ("100    $a20010203g19901995a", "Instance bf:provisionActivity bf:date", ["1990/1995"]),
        ("100    $a20010203e19901862a", "Instance bf:provisionActivity bf:date", ["1990"]),
        ("100    $a20010203d1990    a", "Work bf:intendedAudience", [V + "maudience/juv"]),
        ("101  1 $afra$ceng", "Work bf:language", [V + "languages/fre"]),
        ("101  1 $afre$ceng", "Work bf:note bf:language", [V + "languages/eng"]),
        ("102    $aDE", "Instance bf:provisionActivity bf:place", [V + "countries/gw"]),
        ("105    $ay   z   000ay", "Work bf:genreForm rdfs:label", ["Fiction"]),
        ("200  1 $a<<Les >>gens$eroman$h2$dPeople$enovel", "Work bf:title bf:mainTitle", ["Les gens : roman. 2"]),
        ("200  1 $aA$fpar B$gtrad. C", "Instance bf:responsibilityStatement", ["par B ; trad. C"]),
        ("205    $a2e éd.$brevue", "Instance bf:editionStatement", ["2e éd., revue"]),
        ("210    $aParis$cSeuil$d1990", "Instance bf:publicationStatement", ["Paris: Seuil, 1990"]),
        ("214   4$dC 1989", "Instance bf:copyrightDate", ["C 1989"]),
        ("215    $a200 p.$d20 cm", "Instance bf:extent rdfs:label", ["200 p."]),
        ("225  2 $aFolio$v3", "Work bf:relation bf:associatedResource bf:title bf:mainTitle", ["Folio"]),
        ('300    $aDit "rare"', "Instance bf:note rdfs:label", ['Dit "rare"']),
        ("330    $aRésumé", "Work bf:summary rdfs:label", ["Résumé"]),
        ("454   1$tTypee", "Work bf:relation bf:associatedResource bf:title bf:mainTitle", ["Typee"]),
        (
            "454   1$12001 $aTypee$1700 1$aM$bH",
            "Work bf:relation bf:associatedResource bf:title bf:mainTitle",
            ["Typee"],
        ),
        ("500  11$aBible$iN.T.$mfrançais", "Work bf:expressionOf bflc:marcKey", ["1300 $aBible.$pN.T.$lfrançais"]),
        ("517  1 $aAutre", "Work bf:title bf:mainTitle", ["Autre"]),
        ("600   1$aHugo$bVictor", "Work bf:subject bflc:marcKey", ["6001 $aHugo, Victor"]),
        ("604    $aHugo, Victor$tHernani", "Work bf:subject bflc:marcKey", ["6001 $aHugo, Victor$tHernani"]),
        ("606    $3123$aChats$yFrance", "Work bf:subject rdfs:label", ["Chats--France"]),
        ("606    $3123$aChats$yFrance", "Work bf:subject bf:identifiedBy", []),
        ("608    $aRoman$2rameau", "Work bf:genreForm bf:source bf:code", ["ram"]),
        ("676    $a843.7$v22", "Work bf:classification bf:classificationPortion", ["843.7"]),
        ("702   1$aA$4red.", "Work bf:contribution bf:role rdfs:label", ["red."]),
    ],
)
def test_field_is_mapped(field, path, expected):
    assert follow(path, field) == expected


def test_uniform_title_takes_the_main_entry_unless_there_are_several():
    path = "Work bf:expressionOf bflc:marcKey"
    assert follow(path, "500  10$aHernani", HUGO) == ["1001 $aHugo, Victor,$d1802-1885$tHernani"]
    assert follow(path, "500  10$aHernani", "500  10$aRuy Blas", HUGO) == []


def test_unmapped_fields_are_counted():
    path = save("a.mrc", [record("200  1 $aA", "995    $a1", "995    $a2", "610    $ax", leader=UNIMARC)])
    assert convert_file(path, "a.mrc", Path("a.nt")).unmapped == (("995", 2), ("610", 1))


TAGS = [tag.replace("XX", "00") for rule in RULES for tag in rule.tags.split()]
TEXTS = st.text(max_size=40) | st.sampled_from(
    ["2001 ", "700 1", "50010", "001", "<<", "()", "ISNI1", "http://a b", "070"]
)
FIELDS = st.builds(
    data_field,
    st.sampled_from(TAGS),
    st.text("014 ", max_size=2),
    st.lists(st.tuples(st.sampled_from("aaaabcdefghijmotvxz11234"), TEXTS), max_size=6),
)


@settings(max_examples=200)
@given(st.lists(FIELDS, min_size=1, max_size=5), st.text(max_size=24))
def test_any_record_gives_valid_triples(fields, leader):
    triples = describe(make_record(leader, fields), "1", "urn:", "b")
    assert len(list(parse(triples, RdfFormat.N_TRIPLES))) == triples.count("\n") > 0


@needs_converter
def test_unimarc_and_marc21_records_of_one_book_end_in_one_work(cli):
    def notice(number, language, title):
        coded = "100    $a20010203d1995    m  y0frey50      ba"
        return record(f"001  {number}", coded, f"101  0 $a{language}", f"200  1 $a{title}", HUGO, leader=UNIMARC)

    author = "100  1 $aHugo, Victor,$d1802-1885,$eauthor."
    save("a.mrc", [record("001  1", fixed_field("1985", "fre", "fr"), author, "245  14$aLes misérables /")])
    others = notice(3, "fre", "Hernani"), notice(4, "ita", "<<Les >>misérables")
    save("b.xml", [notice(2, "fre", "<<Les >>misérables"), *others])
    assert cli("enrich", "a.mrc", "b.xml", "--offline", "--mapping", "map.csv").code == 0
    rows = table("map.csv")
    works = {row["local_uri"]: row["uri"] for row in rows if row["kind"] == "work"}
    one, two, three, four = (works[f"http://example.org/{number}#Work"] for number in "1234")
    assert one == two
    assert len({one, three, four}) == 3
    assert len({row["uri"] for row in rows if row["kind"] == "person"}) == 1


def test_manual_prints_the_table():
    manual = (ROOT / "docs/marc.md").read_text("utf-8")
    assert [rule.tags for rule in RULES if f"| {rule.tags} | {rule.gives} |" not in manual] == []


@pytest.mark.parametrize(
    ("path", "field", "expected"),
    [
        ("Work bf:duration", "115    $ac095baz||||||||b||||", ["PT1H35M"]),
        ("Work bf:colorContent", "115    $ac095baz||||||||b||||", [f"{V}mcolor/mul"]),
        ("Instance bf:carrier", "115    $ac095baz||||||||b||||", [f"{V}carriers/vd"]),
        ("Instance bf:carrier", "115    $ab036ay||k", [f"{V}carriers/gs"]),
        ("Work bf:duration", "115    $ab036ay||k", []),
        (
            "Instance bf:note rdf:type",
            "324    $aFac-sim. de l'éd. de 1862",
            [PREFIXES["bf"] + "Note", f"{V}mnotetype/orig"],
        ),
        ("Instance bf:acquisitionSource rdfs:label", "345    $aLa Découverte$bLD 12", ["La Découverte"]),
        ("Instance bf:acquisitionSource bf:identifiedBy rdf:value", "345    $aLa Découverte$bLD 12", ["LD 12"]),
    ],
)
def test_films_originals_and_stock_numbers_are_mapped(path, field, expected):
    assert follow(path, field) == expected


@pytest.mark.parametrize("link", ["$tHistoire des marées$v", "$1001X1$12001 $aHistoire des marées$v", "$0123$v"])
def test_the_volume_in_a_set_tells_works_apart(cli, link):
    title = "200  1 $aHistoire des marées de l'estuaire"
    records = [
        record(f"001  {number}", "101  0 $afre", title, f"461   0{link}{volume}", HUGO, leader=UNIMARC)
        for number, volume in enumerate((1, 2, 2))
    ]
    cli("enrich", save("set.mrk", records), "--offline", "--mapping", "mapping.csv")
    first, second, copy = (row["uri"] for row in table("mapping.csv") if row["local_uri"].endswith("#Work"))
    assert first != second == copy
