"""One publication or two? The records are invented."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clustering.compare.instances import InstanceRules
from clustering.engine.merging import cluster
from clustering.findings import Thresholds
from clustering.frozen import changed
from clustering.records import Contributor, Identifier, Instance, Title, distinct

RULES = InstanceRules(Thresholds())
FULL = Instance(
    works=("work",),
    titles=(Title("The salt marshes of Essex", "a natural history"),),
    contributors=(Contributor("agent", "Thorne, Ida", primary=True),),
    publishers=("Harrow & Finch",),
    places=("Colchester",),
    years=(1988,),
    extents=("xii, 214 p.",),
    carriers=("nc",),
    languages=("eng",),
    content_types=("txt",),
    issuances=("mono",),
    statements=("by Ida Thorne",),
)


def numbers(text):
    return distinct(Identifier(*number.split(":")) for number in text.split())


def book(ids="", title=None, cancelled="", base=FULL, **changes):
    fields = {name: () if value is None else (value,) for name, value in changes.items()}
    titles = (Title(*title.split("|")),) if title else base.titles
    return changed(base, identifiers=numbers(ids), cancelled=numbers(cancelled), titles=titles, **fields)


def brief(ids="", title="Salt marshes of Essex", **changes):
    return book(ids, title, base=Instance(), **changes)


def groups(*records):
    return [found.members for found in cluster(records, RULES).clusters]


def serial(ids, publisher):
    return brief(ids, "Tideline", issuances="serl", years=1971, publishers=publisher)


SAME = {
    "a disc that accompanies": (book(), book(extents="xii, 214 p. + 1 sound disc", carriers=None)),
    "two volumes bound in one": (book(extents="1 v."), book(extents="2 v. in 1")),
    "other rules of description": (book(), book(publishers="Harrow and Finch Ltd.", extents="XII, 214 Seiten")),
    "author only transcribed": (book(), book(contributors=None)),
    "medium in brackets": (book(title="Salt marshes [Texte imprimé]"), book(title="Salt marshes")),
    "subtitle left out": (book(), book(title="Salt marshes of Essex")),
    "subtitle inside the title": (book(), book(title="The salt marshes of Essex : a natural history")),
    "publisher not identified": (book(), book(publishers="[publisher not identified]")),
    "first edition left unsaid": (book(), book(editions="1st ed.")),
    "edition spelled out": (book(editions="2nd ed., rev."), book(editions="Second edition, revised")),
    "brief record with the ISBN": (book("isbn:1"), brief("isbn:1")),
    "slip in the title under one ISBN": (book("isbn:1"), book("isbn:1", "The salt marches of Essex")),
    "title cut short under one OCLC number": (book("oclc:7"), brief("oclc:7", "The salt marshes", years=1988)),
    "copyright year under one ISBN": (book("isbn:1"), book("isbn:1", years=1987)),
    "duplicates within WorldCat": (book("oclc:7"), book("oclc:8")),
    "one volume of a set": (book("isbn:1 isbn:2", "Marshes||Volume 1"), book("isbn:2", "Marshes||Vol. I")),
    "scale spaced differently": (book(scales="Scale 1:25 000"), book(scales="1:25,000")),
    "serial with a brief imprint": (serial("issn:1", "Essex Wildfowlers"), serial("issn:1", "The Club")),
}
DIFFERENT = {
    "their Works are apart": (book(), book(works="other")),
    "a word more in a short subtitle": (book(title="Salt marshes|Mersea"), book(title="Salt marshes|West Mersea")),
    "a summary": (book(title="Salt marshes"), book(title="Salt marshes|executive summary")),
    "one volume and nine": (book(extents="1 v."), book(extents="9 v.")),
    "a paper and its poster": (book(), book(extents="1 poster")),
    "a score and its disc": (
        book(extents="1 score + 1 sound disc", content_types="ntm", carriers=None),
        book(extents="1 sound disc", content_types="ntm", carriers=None),
    ),
    "e-book": (book("isbn:1"), book("isbn:1", carriers="cr", extents="1 online resource (xii, 214 p.)")),
    "microform": (book(), changed(FULL, carriers=("he", "nc"))),
    "e-book that cites the print ISBN": (book("isbn:1"), book("isbn:2", cancelled="isbn:1", carriers=None)),
    "paperback": (book("isbn:1"), book("isbn:2")),
    "reissue": (book(), book(years=1996)),
    "another publisher": (book(), book(publishers="Saltings Press")),
    "publishers that share a word": (book(publishers="Geological Society"), book(publishers="Folio Society")),
    "another setting": (book(), book(extents="388 p.")),
    "another edition": (book(editions="2nd ed."), book(editions="3rd ed.")),
    "named editions": (book(editions="Teacher's ed."), book(editions="Student ed.")),
    "translation under the same title": (book(), book(languages="ger")),
    "volumes under the set's ISBN": (book("isbn:1", "Marshes||Volume 1"), book("isbn:1", "Marshes||Volume 2")),
    "a volume and its set": (book("isbn:1", "Marshes||Volume 1"), book("isbn:1", "Marshes")),
    "volumes told only by ISBN": (book("isbn:1 isbn:2", extents=None), book("isbn:1 isbn:3", extents=None)),
    "reused ISBN": (book("isbn:1"), book("isbn:1", "Drip irrigation")),
    "series ISSN": (book("issn:1", "Early barrows of Kent"), book("issn:1", "Early burrows of Kent")),
    "another sheet": (book(title="Soil map|Maldon"), book(title="Soil map|Malton Moor")),
    "another year's report": (book(title="Report|for 1986"), book(title="Report|for 1987")),
    "another scale": (book(scales="1:25 000"), book(scales="1:50 000")),
    "poems by another poet": (
        book(title="Poems"),
        book(title="Poems", contributors=Contributor("other", "Vane, Cy", primary=True), statements="Cy Vane"),
    ),
    "serials of one title": (serial("issn:1", "Essex Wildfowlers"), serial("issn:2", "Essex Wildfowlers")),
    "a leaflet and a book": (book(), book(extents="1 sheet")),
    "two reprints": (changed(FULL, years=(1962, 1981)), changed(FULL, years=(1962, 1986))),
    "supplied districts": (book(title="Notice [for Maldon]"), book(title="Notice [for Tendring]")),
    "two video formats": (book(extents="1 videocassette (VHS)"), book(extents="1 videocassette (Beta)")),
    "a score and its parts": tuple(
        book(content_types="ntm", extents=f"{form} (40 p.)") for form in ("1 score", "parts")
    ),
    "two manuscripts": (changed(FULL, manuscript=True), changed(FULL, manuscript=True, notes=("Fair copy",))),
    "nothing but title and author": (book(), brief(contributors=FULL.contributors[0], works="work")),
}


@pytest.mark.parametrize("case", SAME)
def test_one_publication_described_twice_merges(case):
    assert groups(*SAME[case]) == [(0, 1)], RULES.compare(*SAME[case]).reasons


@pytest.mark.parametrize("case", DIFFERENT)
def test_two_publications_stay_apart(case):
    assert groups(*DIFFERENT[case]) == [(0,), (1,)], RULES.compare(*DIFFERENT[case]).reasons


def test_a_brief_record_does_not_bridge_two_publications():
    other = book("isbn:2", publishers="Saltings Press", years=1989)
    result = cluster([book("isbn:1"), brief("isbn:1 isbn:2"), other], RULES)
    assert len(result.clusters) == 3
    assert [(doubt.left, doubt.right) for doubt in result.doubts] == [(1, 0), (1, 2)]


def test_a_record_without_a_carrier_joins_neither_print_nor_online():
    assert len(groups(book(), book(carriers=None), book(carriers="cr"))) == 3


def test_duplicates_are_found_among_many_editions_of_one_title():
    editions = [book(years=1800 + number % 150, extents=f"{100 + 5 * (number % 150)} p.") for number in range(300)]
    assert groups(*editions) == [(number, number + 150) for number in range(150)]


records = st.sampled_from([record for pair in (*SAME.values(), *DIFFERENT.values()) for record in pair])


@given(records, records)
def test_the_comparison_is_symmetric(a, b):
    assert RULES.compare(a, b) == RULES.compare(b, a)


@given(st.lists(records, max_size=12))
def test_no_cluster_holds_two_publications(given_records):
    for members in groups(*given_records):
        assert not any(RULES.compare(given_records[a], given_records[b]).vetoed for a, b in combinations(members, 2))


def test_the_word_for_a_publishing_house_makes_no_two_publishers_one():
    a, b = (changed(FULL, publishers=(name,)) for name in ("Dār al-Sāḥil", "Dār al-Mīnāʼ"))
    assert not RULES.thresholds.accepts(RULES.compare(a, b))


@pytest.mark.parametrize(("edition", "merges"), [("Large print ed.", False), ("1st Harrow & Finch ed.", True)])
def test_a_named_edition_is_not_the_one_that_names_none(edition, merges):
    assert RULES.thresholds.accepts(RULES.compare(FULL, changed(FULL, editions=(edition,)))) is merges
