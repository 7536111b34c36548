import pytest
from hypothesis import given
from hypothesis import strategies as st

from clustering.records import Identifier, Kind
from sources.identifiers import cite, entity_uri, fits, identify, recognise, record_uri
from sources.marc_keys import parse_marc_key

SPELLINGS = {
    ("lc", "n79006936"): [
        "http://id.loc.gov/authorities/names/n79006936",
        "https://id.loc.gov/authorities/names/n79006936.html",
        "https://id.loc.gov/rwo/agents/n79006936/",
        " http://id.loc.gov/authorities/names/n79006936, ",
        "http://id.loc.gov/authorities/names/n%20%2079006936",
        "(uri) http://id.loc.gov/authorities/n79006936#concept",
        "https://lccn.loc.gov/n79006936",
        "(DLC)n  79006936",
        "(DLC) n 79006936 ",
        "(dlc)N79-6936",
    ],
    ("lcsh", "sh85009792"): ["(DLC)sh 85009792", "https://id.loc.gov/authorities/subjects/sh85009792"],
    ("viaf", "9999159477794927990009"): [
        "https://www.viaf.org/viaf/9999159477794927990009/",
        "https://viaf.org/en/viaf/9999159477794927990009",
        "(VIAF)9999159477794927990009",
        "(viaf)http://viaf.org/viaf/9999159477794927990009",
    ],
    ("isni", "000000005842339X"): [
        "http://isni.org/isni/000000005842339x",
        "http://www.isni.org/000000005842339X",
        "https://isni.org/isni/0000 0000 5842 339X",
        "(isni)0000 0000 5842 339X",
        "(ISNI)0000-0000-5842-339X",
    ],
    ("wikidata", "Q42"): ["https://www.wikidata.org/wiki/Q42", "https://wikidata.org/entity/q42/", "(WKP)Q42"],
    ("gnd", "11921024X"): ["(DE-588)11921024X", "http://d-nb.info/gnd/11921024X", "https://lobid.org/gnd/11921024X"],
    ("fast", "29136"): ["(OCoLC)fst00029136", "http://id.worldcat.org/fast/29136"],
}


@pytest.mark.parametrize(("expected", "spelling"), [(key, each) for key, texts in SPELLINGS.items() for each in texts])
def test_every_spelling_gives_one_identifier(expected, spelling):
    assert recognise(spelling) == expected
    assert recognise(record_uri(Identifier(*expected))) == expected


@pytest.mark.parametrize(
    "text",
    [
        "(isni)0000 0000 5842 3390",
        "http://id.loc.gov/authorities/names/no2026054544-Agent",
        "http://id.loc.gov/authorities/names/n",
        "http://id.loc.gov/authorities/subjects/sh85009792-781",
        "http://viaf.org/viaf/sourceID/LC%7Cn+79006936",
        "http://id.loc.gov.example.org/authorities/names/n79006936",
        "(DLC)   79006936",
        "(OCoLC)29136",
        "n79006936",
    ],
)
def test_lookalike_is_no_identifier(text):
    assert recognise(text) is None


def test_uri_and_fitness_depend_on_the_kind():
    name = Identifier("lc", "n79006936")
    assert entity_uri(name, Kind.PERSON) == "http://id.loc.gov/rwo/agents/n79006936"
    assert entity_uri(name, Kind.HUB) == "http://id.loc.gov/authorities/names/n79006936"
    assert not fits(Identifier("isni", "000000005842339X"), Kind.HUB)


@pytest.mark.parametrize(
    ("key", "kind", "name", "title", "subdivisions"),
    [
        ("1001 $aEliot, T. S.,$eauthor.$0(DLC)n79006870", "person", "Eliot, T. S.", None, ()),
        ("60030$aMedici family$xArt patronage.", "family", "Medici family", None, ("Art patronage",)),
        ("7101 $aUnited States.$bArmy.$tManual ;$vno. 4.", "jurisdiction", "United States. Army", "Manual", ()),
        ("1112 $aCouncil of Trent$d(1545-1563)$jauthor", "meeting", "Council of Trent (1545-1563)", None, ()),
        ("24010$aCarmen.$sLibretto.$lEnglish", None, None, "Carmen. Libretto. English", ()),
        ("8801 $6700-01$aТвен, Марк.", "person", "Твен, Марк", None, ()),
    ],
)
def test_marc_key_is_taken_apart(key, kind, name, title, subdivisions):
    field = parse_marc_key(key)
    labels = [heading and heading.label for heading in (field.name, field.title)]
    assert (field.kind, *labels, field.subdivisions) == (kind, name, title, subdivisions)


PIECES = [
    "1001 ",
    "880",
    "$a",
    "$t",
    "$0",
    "$6",
    "$",
    "(DLC)",
    "(isni)",
    "http://",
    "viaf.org/viaf/",
    "n79",
    "%",
    "٣",
    " ",
]


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=8).map("".join))
def test_any_text_is_read_or_passed_over(text):
    assert (identifier := identify(text)) is None or cite(identifier)
    if field := parse_marc_key(text):
        assert all(heading.label for heading in (field.name, field.title) if heading)
        assert all(field.identifiers)
