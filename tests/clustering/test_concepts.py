import pytest

from clustering.compare.concepts import ConceptRules
from clustering.engine.merging import cluster
from clustering.findings import Strictness, Thresholds
from clustering.records import Concept, Heading, Identifier, Kind

RULES = ConceptRules(Thresholds())


def concept(label, scheme="lcsh", number="", kind=Kind.SUBJECT, variant=""):
    identifiers = (Identifier("lcsh", number),) if number else ()
    return Concept(kind, scheme, (Heading(label),), (Heading(variant),) if variant else (), identifiers)


def groups(*records):
    return [found.members for found in cluster(records, RULES).clusters]


def test_identical_headings_of_one_vocabulary_merge():
    records = concept("Whaling--Fiction."), concept("whaling -- Fiction"), concept("Whaling--Fiction", number="sh1")
    assert groups(*records) == [(0, 1, 2)]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (concept("Whaling"), concept("Whaling", "fast")),
        (concept("Whaling"), concept("Whaling", "")),
        (concept("Diaries"), concept("Diaries", kind=Kind.GENRE)),
        (concept("Art--History"), concept("Art history")),
        (concept("C (Computer program language)"), concept("C++ (Computer program language)")),
        (concept("Mercury", number="sh1"), concept("Mercury", number="sh2")),
        (concept("?"), concept("!")),
    ],
)
def test_headings_stay_apart(one, other):
    assert groups(one, other) == [(0,), (1,)]


def test_a_heading_without_a_number_joins_neither_of_two_with_one():
    assert len(groups(concept("Mercury", number="sh1"), concept("Mercury"), concept("Mercury", number="sh2"))) == 3


@pytest.mark.parametrize("strictness", Strictness)
def test_an_authorised_form_leads_a_variant_by_the_margin(strictness):
    thresholds = Thresholds.at(strictness)
    authorised = RULES.compare(concept("Cookery"), concept("Cookery", number="sh1"))
    variant = RULES.compare(concept("Cookery"), concept("Cooking", number="sh2", variant="Cookery"))
    assert thresholds.accepts(variant)
    assert authorised.score - variant.score >= thresholds.margin


def test_an_authority_of_another_vocabulary_is_not_considered():
    for scheme in "mesh", "":
        assert not RULES.thresholds.considers(RULES.compare(concept("Cats", scheme), concept("Cats", number="sh1")))


def test_one_number_under_another_heading_is_for_review():
    comparison = RULES.compare(concept("Cats--Fiction", number="sh1"), concept("Cats", number="sh1"))
    assert RULES.thresholds.considers(comparison)
    assert not RULES.thresholds.accepts(comparison)


def test_the_languages_of_a_multilingual_vocabulary_meet_by_their_identifier():
    assert groups(concept("Tanska", "yso", "p1"), concept("Danmark", "yso", "p1")) == [(0, 1)]
    assert len(groups(concept("Tanska--historia", "yso", "p1"), concept("Danmark", "yso", "p1"))) == 2
    assert len(groups(concept("Tanska", "yso", "p1"), concept("Danmark", "yso", "p2"))) == 2
    assert len(groups(concept("Sweden", number="sh1"), concept("Denmark", number="sh1"))) == 2
