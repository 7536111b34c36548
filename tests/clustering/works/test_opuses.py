import pytest

from clustering.findings import Thresholds
from clustering.records import Relation, Title, VariantTitle
from tests.clustering.works.describing import AUTHOR, agent, body, hub, opuses, opuses_of, stub, work

ORIGINAL = work("Saltvägen", language="swe")
TWO_ORIGINALS = tuple(VariantTitle(title, "Originaltittel:") for title in ("Saltvägen", "Skymning"))
SURVEY = body("Coastal Survey Office")


def film(title, director, **fields):
    return work(title, None, agent(director, "drt"), agent(AUTHOR), content="tdi", **fields)


def comic(title, artist, **fields):
    return work(title, AUTHOR, agent(artist), genres="Comic books, strips, etc.", **fields)


GATHERED = {
    "uniform title": work("The salt road", under="Saltvägen.$lEnglish"),
    "linking entry": work("The salt road", relations=Relation("translationof", "Saltvägen")),
    "note": work("The salt road", notes="Translation of: Saltvägen. Stockholm : Norr, 1961."),
    "note in Finnish": work("Suolatie", language="fin", notes="Alkuteos: Saltvägen"),
    "variant title": work("Saltveien", language="nob", variant_titles=VariantTitle("Saltvägen", "Originaltittel:")),
    "unexplained variant": work(
        "Salt road", AUTHOR, agent("Rook, E.", "trl"), variant_titles=VariantTitle("Saltvägen")
    ),
    "revised edition": work("Saltvägen", language="swe", editions="2. omarb. uppl."),
    "reading": work("Saltvägen", language="swe", content="spw"),
    "wrong language code": work("Saltvägen", language="eng"),
    "no main entry": work("Saltvägen", None, agent(AUTHOR), language="swe"),
    "author in the title": work("Maren Lindqvist's Saltvägen", language="swe"),
    "heading from the card catalogue": work("Salt road", under="Saltvägen.$lEnglish. [from old catalog]"),
    "Hub with a language": hub("Saltvägen.$lEnglish"),
    "cited as a subject": stub("Saltvägen", cited_as="subject"),
}
APART = {
    "two originals": work(
        "The salt road : Dusk",
        under="Saltvägen.$lEnglish",
        variant_titles=TWO_ORIGINALS,
        relations=Relation("relatedto", "Dusk"),
    ),
    "two titles with subtitles": work("The salt road : a tale ; Dusk : a tale", under="Saltvägen.$lEnglish"),
    "other book": work("Winter ferry", under="Vinterfärjan.$lEnglish"),
    "other author": work("Saltvägen", "Okafor, Ben"),
    "film": film("Saltvägen", "Aho, Pia"),
    "film entered under the author": work("Saltvägen", content="tdi"),
    "music": work("Saltvägen", content="prm"),
    "comic": comic("Saltvägen", "Ek, Bo"),
    "study aid": work("Saltvägen : study guide"),
    "extracts": work("Pages from the north", under="Saltvägen.$kSelections.$lEnglish"),
    "one volume": work(Title("The salt road", "", "Part 2"), under="Saltvägen.$lEnglish"),
    "omnibus": work("Two novels", notes="Translation of: Saltvägen ; Vinterfärjan"),
    "two titles": work("The salt road ; Winter ferry", under="Saltvägen.$lEnglish"),
    "first of two works": work(
        "Northern tales", under="Saltvägen.$lEnglish", relations=Relation("part", "Vinterfärjan. English", AUTHOR)
    ),
    "dramatisation": work("Saltvägen", notes="Dramatisering av romanen."),
    "notes on it": work("Notes on Maren Lindqvist's Saltvägen", under="Saltvägen"),
    "programme": work("Saltvägen : en dansföreställning", None, agent(AUTHOR)),
    "single story": work("Saltvägen : a short story"),
    "series": hub("Saltvägen", cited_as="series"),
}


@pytest.mark.parametrize("other", GATHERED.values(), ids=GATHERED)
def test_gathered_with_the_original(other):
    assert opuses(ORIGINAL, other) == [[0, 1]]


@pytest.mark.parametrize("other", APART.values(), ids=APART)
def test_not_gathered_with_the_original(other):
    assert opuses(ORIGINAL, other) == []


def test_translation_without_a_clue_follows_another_of_its_title():
    assert opuses(ORIGINAL, GATHERED["uniform title"], work("Salt road")) == [[0, 1, 2]]


def test_title_given_to_two_originals_joins_neither():
    works = [work("Winter", under=f"{title}$lEnglish") for title in ("Saltvägen", "Vinterfärjan")]
    assert opuses(ORIGINAL, works[0], work("Vinterfärjan"), works[1], work("Winter")) == [[0, 1], [2, 3]]


def test_collective_titles_gather_nothing():
    collections = [work(title, under="Works.$kSelections") for title in ("Northern light", "A salt reader", "Poems")]
    assert opuses(*collections, work("Poems"), hub("Works.$kSelections")) == []


def test_uniform_title_over_many_unrelated_titles_proves_nothing():
    titles = "Winter ferry", "Salt road", "Ebba's house", "Northern light"
    assert opuses(*(work(title, under="Skärgårdssviten$lEnglish") for title in titles)) == []


def test_uniform_title_that_only_says_thesis_gathers_nothing():
    assert opuses(*(work(title, under="Tesis (Universidad de Vigo)") for title in ("Mareas", "Salinas"))) == []


def test_slip_in_a_uniform_title_is_forgiven_but_not_another_ending():
    original = work("The illuminated harbour")
    assert opuses(original, work("El puerto", under="The iluminated harbour$lSpanish")) == [[0, 1]]
    assert opuses(original, work("Los puertos", under="The illuminated harbours$lSpanish")) == []


def test_title_made_of_two_of_the_authors_titles_is_neither():
    both = work("Salt road and Winter ferry", under="Salt road")
    assert opuses(work("Salt road"), work("Winter ferry"), both) == []


def test_volumes_of_a_set_follow_their_own_originals():
    volumes = [
        work(Title("Skerry trilogy", "", no, name), notes=f"Original title: {original}")
        for no, name, original in (("1", "Salt", "Saltvägen"), ("2", "Ice", "Vinterfärjan"))
    ]
    assert opuses(ORIGINAL, volumes[0], work("Vinterfärjan"), volumes[1]) == [[0, 1], [2, 3]]


def test_one_librarys_retitling_does_not_part_a_book_from_its_translations():
    translations = [work(title, under="Salt road$lGerman") for title in ("Salzweg", "Die Salzstrasse", "Salzpfad")]
    assert opuses(work("Salt road", under="White miles"), *translations) == [[0, 1, 2, 3]]


def test_books_named_for_their_author_are_not_one():
    assert opuses(work("Maren Lindqvist"), work("Maren Lindqvist : the last interview")) == []


def test_sequel_is_another_opus_and_a_bare_title_joins_neither():
    early, late = "Ebba : the early years", "Ebba : exile and return"
    assert opuses(work(early), work(late), work("Ebba"), work(early, content="spw")) == [[0, 3]]


def test_authors_own_play_is_not_the_novel():
    assert opuses(work("Ebba : a novel"), work("Ebba : a play"), work("Ebba", content="spw")) == [[0, 2]]


def test_score_and_performances_are_one_opus_by_number():
    under = "Sonatas,$mviola, piano,$nop. 12, no. {}"
    scores = [work("Sonata", content="ntm", under=under.format(no)) for no in (1, 2)]
    assert opuses(*scores, work("Sonate f-Moll", content="prm", under=under.format(1))) == [[0, 2]]


def test_film_gathers_its_dubbings_but_not_its_remake():
    dubbed = film("Suolatie", "Aho, Pia", language="fin", notes="Alkuteos: Saltvägen")
    assert opuses(film("Saltvägen", "Aho, Pia"), dubbed, film("Saltvägen", "Berg, Ola")) == [[0, 1]]


def test_comic_gathers_its_translations_but_not_another_artists():
    translated = comic("The salt road", "Ek, Bo", under="Saltvägen$lEnglish")
    assert opuses(ORIGINAL, comic("Saltvägen", "Ek, Bo"), translated, comic("Saltvägen", "Ris, Al")) == [[1, 2]]


def test_a_bodys_revision_is_gathered_but_not_its_next_report():
    title = "Tides of the outer skerries"
    assert opuses(work(title, SURVEY, years=1974), work(title, SURVEY, editions="Rev. ed.")) == [[0, 1]]
    assert opuses(work(title, SURVEY, years=1974), work(title, SURVEY, years=1975)) == []


def test_anonymous_classic_is_gathered_by_its_uniform_title():
    english = work("The lay of Orm", None, under="Ormskvida.$lEnglish", records="r1")
    german = work("Das Ormlied", None, under="Ormskvida.$lGerman", language="ger")
    assert opuses(english, german, hub("Ormskvida.$lEnglish", None, records="r1")) == [[0, 1, 2]]


def test_language_free_hub_is_the_opus():
    (opus,) = opuses_of([ORIGINAL, hub("Saltvägen.$lEnglish"), hub("Saltvägen")])
    assert opus.hub == 2


def test_opus_without_a_hub_is_named_for_the_original_and_its_creator():
    (opus,) = opuses_of([GATHERED["uniform title"], hub("Saltvägen.$lEnglish")])
    assert opus.hub is None
    assert [heading.label for heading in opus.record.uniform_titles] == ["Saltvägen"]
    assert [creator.name for creator in opus.record.contributors] == [AUTHOR]
    assert Thresholds().accepts(opus.comparison)


def test_the_authors_play_stays_out_of_the_opus_of_the_novel():
    novel, play = work("Thaw", genres="Mystery fiction"), work("Thaw", genres="drama")
    assert opuses(novel, play, work("Thaw", content="spw")) == [[0, 2]]


def test_a_translated_play_may_be_coded_as_fiction():
    translated = work("Tö", language="swe", under="Thaw.$lSwedish", genres="fiction")
    assert opuses(work("Thaw : a play"), translated) == [[0, 1]]


def test_collections_of_one_title_go_by_their_contents():
    def collection(*titles):
        return work("Ebba and Nils", relations=tuple(Relation("part", title) for title in titles))

    assert opuses(collection("Thaw", "Ferry"), collection("Harvest", "Dusk"), collection("Thaw", "Ferry")) == [[0, 2]]


def test_volumes_numbered_in_unknown_words_are_not_one_creation():
    assert not opuses(*(work(Title("Bonde", "", part), under="Bonde") for part in ("Kwanza", "Pili")))


def test_unpublished_pictures_of_one_title_have_no_opus():
    assert not opuses(work("Sea holly", content="sti"), work("Sea holly", content="sti"))


def test_treaties_of_one_day_are_not_one_creation():
    def treaty(title, language="eng"):
        return work(title, body("Norway"), language=language, under="Treaties, etc.$gIceland,$d1977 July 12")

    assert not opuses(treaty("Fisheries agreement"), treaty("Air services agreement"))
    assert opuses(treaty("Fisheries agreement"), treaty("Fiskeriavtale", "nor")) == [[0, 1]]


def test_an_original_title_does_not_gather_the_books_of_a_series():
    books = [work(f"Tundra : {subtitle}", language="swe") for subtitle in ("månen", "kejsarens häst", "hemfärd")]
    translated = work("Tundra : the moon", notes="Translation of: Tundra")
    assert not opuses(*books, translated)
    assert not opuses(*books, hub("Tundra"))
    assert opuses(books[0], translated) == [[0, 1]]


def test_a_hub_for_one_part_is_not_the_whole():
    assert not opuses(work("The northern saga"), work("Winter ferry"), hub("The northern saga : Winter ferry"))
