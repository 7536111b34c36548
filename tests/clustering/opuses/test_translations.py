import pytest

from clustering.records import Contributor, Relation, Title
from tests.clustering.opuses.gathering import doubts, opuses
from tests.clustering.works.describing import AUTHOR, agent, work

OTHER_BOOKS = [work(title) for title in ("Thaw", "Harvest", "Ferry", "Skerries", "Lanterns", "Orchard")]


def translation(title, language="fre", original="eng", **fields):
    return work(title, language=language, original_languages=original, **fields)


@pytest.mark.parametrize(
    ("original", "translated"),
    [
        ("The king's garden", translation("Le jardin du roi : roman")),
        ("The winter journey", translation("Die Winterreise", "ger")),
        ("Murder in Valparaiso", translation("Mordet i Valparaiso", "swe")),
        ("The last observatory", translation("El último observatorio", "spa")),
    ],
)
def test_a_title_translated_word_for_word_finds_its_original(original, translated):
    assert opuses(work(original), translated, *OTHER_BOOKS) == [[0, 1]]


NOT_PROVEN = {
    "one word differs": translation("Le jardin de la reine"),
    "one word more": translation("Le dernier jardin du roi"),
    "subtitle": translation("Le jardin du roi : cartes et annexes"),
    "collection": translation("Le jardin du roi", relations=(Relation("part", "Dégel"), Relation("part", "Le bac"))),
}
RULED_OUT = {
    "from another language": translation("Le jardin du roi", original="swe"),
    "no translation": work("Le jardin du roi", language="fre"),
    "much longer": translation("Le jardin du roi", extents="900 p."),
    "one volume": translation(Title("Le jardin du roi", "", "Tome 2")),
    "names another original": translation("Le jardin du roi", notes="Traduction de: Royal parks"),
    "film": translation("Le jardin du roi", content="tdi"),
}
GARDEN = work("The king's garden", extents="200 p.")


@pytest.mark.parametrize("translated", NOT_PROVEN.values(), ids=NOT_PROVEN)
def test_a_like_title_is_a_question(translated):
    works = GARDEN, translated, *OTHER_BOOKS
    assert (opuses(*works), doubts(*works)) == ([], [(1, 0)])


@pytest.mark.parametrize("translated", RULED_OUT.values(), ids=RULED_OUT)
def test_what_cannot_be_its_translation_is_not_asked_about(translated):
    assert (opuses(GARDEN, translated), doubts(GARDEN, translated)) == ([], [])


def test_a_translation_with_no_clue_is_offered_the_originals_only_if_they_are_few():
    assert doubts(translation("Sous les tilleuls"), *OTHER_BOOKS[:2]) == [(0, 1), (0, 2)]
    assert doubts(translation("Sous les tilleuls"), *OTHER_BOOKS) == []


def test_a_title_that_translates_two_originals_joins_neither():
    works = translation("Le secret du lac"), work("The secret of the lake"), work("The lake mystery")
    assert (opuses(*works), doubts(*works)) == ([], [(0, 1), (0, 2)])


def test_a_note_may_date_the_original_title():
    assert opuses(GARDEN, work("Royal parks", notes="First published in 1970 under title: The king's garden")) == [
        [0, 1]
    ]


def test_a_dubbed_film_may_bear_its_original_title_as_subtitle():
    def film(title, director, **fields):
        return work(title, None, agent(director, "drt"), content="tdi", **fields)

    dubbed = film("Suolatie : The salt road", "Aho, Pia", language="fin", original_languages="eng")
    assert opuses(film("The salt road", "Aho, Pia"), dubbed, film("The salt road", "Berg, Ola")) == [[0, 1]]


def test_a_work_merged_under_two_clusters_of_one_name_joins_their_opuses():
    stray = Contributor("stray", AUTHOR, primary=True)
    assert opuses(work("Thaw", AUTHOR, stray), work("Harvest"), work("Harvest", stray, content="spw")) == [[1, 2]]
    assert opuses(work("Thaw"), work("Harvest"), work("Harvest", stray, content="spw")) == []


def test_the_older_headings_of_the_bible_meet_the_current_ones():
    parts = "N.T.", "New Testament.", "O.T.", "N.T.$pMark.", "Mark."
    works = [work(f"Text {'abcde'[at] * 3}", None, under=f"Bible.$p{part}$lWelsh") for at, part in enumerate(parts)]
    assert opuses(*works) == [[0, 1], [3, 4]]


def test_one_authors_reports_titled_with_a_country_are_not_one_creation():
    voting = work("Norway", subjects="Voting--Norway", extents="40 p.", years=1979)
    assert opuses(voting, work("Norway", subjects="Adoption--Norway", extents="60 p.")) == []
    assert opuses(voting, work("Norway : rules of residence", extents="4 p.", years=1981)) == []
    assert opuses(voting, work("Norway", subjects="Elections--Norway", editions="2nd ed.")) == [[0, 1]]
