import random

import pytest

from clustering.records import Element, ElementName, Title, VariantTitle
from clustering.text.music import parse_music_title
from clustering.text.music_numbers import Key
from tests.clustering.opuses.gathering import doubts, opuses
from tests.clustering.works.describing import hub, work

COMPOSER = "Beethoven, Ludwig van, 1770-1827"
MOONLIGHT = "Sonatas,$mpiano,$nno. 14, op. 27, no. 2,$rC♯ minor"


def score(title, under="", by=COMPOSER, content="ntm", **fields):
    return work(title, by, content=content, language="", under=under, **fields)


@pytest.mark.parametrize(
    ("key", "names"),
    [
        (Key(1, "minor"), "in C# minor|C-sharp minor|cis-Moll|en ut dièse mineur|do diesis minore|до-диез минор"),
        (Key(10, "major"), "in B♭ major|Bb major|B-Dur|si bémol majeur|en si bemol mayor|Bes groot"),
        (Key(11, "minor"), "in B minor|h-Moll|si mineur|h-molli"),
        (Key(8, "major"), "As-Dur|Ass-dur|A flat major|la bemolle maggiore"),
        (Key(3, "major"), "Es-Dur|E♭ major"),
        (Key(5, ""), "in F|en fa|in F, op. 6"),
    ],
)
def test_a_key_is_read_in_any_language(key, names):
    assert {name: parse_music_title(f"Sonata {name}").keys for name in names.split("|")} == {
        name: {key} for name in names.split("|")
    }


@pytest.mark.parametrize("title", ["In a mellow tone", "Night in Tunisia", "A day in May", "En la playa", "Formula 4"])
def test_the_words_of_a_song_title_are_no_key_or_number(title):
    parsed = parse_music_title(title)
    assert parsed.name
    assert not (parsed.keys or parsed.numbers)


@pytest.mark.parametrize(
    ("title", "numbers"),
    [
        ("Symphony No. 5, Op.67", "no 5|op 67"),
        ("5. Sinfonie", "no 5"),
        ("Cinquième symphonie", "no 5"),
        ("2nd piano concerto", "no 2"),
        ("Symphony IX", "no 9"),
        ("Симфония № 6, соч. 74", "no 6|op 74"),
        ("Sonate op. 27/2", "op 27 no 2"),
        ("Quartet, H. III, 77", "hob iii 77"),
        ("Quartett Hob.III:77", "hob iii 77"),
        ("Serenade KV525", "k 525"),
        ("Sonata, K. 331 (300i)", "k 331"),
        ("Concerto, op. 3, for 2 violins", "op 3"),
        ("Suites BWV 1007-1012", "bwv 1007 to 1012"),
        ("Sei sonate", ""),
        ("Sonata a 3", ""),
    ],
)
def test_numbers_are_read(title, numbers):
    assert "|".join(sorted(map(str, parse_music_title(title).numbers))) == numbers


@pytest.mark.parametrize(
    "title",
    [
        "Sonate pour piano n° 14 en ut dièse mineur",
        "Mondscheinsonate",
        "Moonlight sonata",
        "Klaviersonate Nr. 14",
        "Sonate cis-Moll, Opus 27 Nr. 2",
        "Sonata in C sharp minor, op. 27",
        "Sonata quasi una fantasia : op. 27, no. 2",
        "Sonata per pianoforte n. 14 «Al chiaro di luna»",
        "Соната № 14 для фортепиано",
    ],
)
def test_one_sonata_under_any_title(title):
    assert opuses(score("Sonata", MOONLIGHT), score(title, content="prm")) == [[0, 1]]


@pytest.mark.parametrize(
    "title",
    [
        "Sonate pour piano n° 13",
        "Sonata op. 27, no. 1",
        "Violin sonata no. 14",
        "String quartet no. 14 in C sharp minor",
        "Two sonatas, op. 27",
        "Piano sonatas nos. 14 & 23",
        "Piano sonata no. 14 ; Piano sonata no. 8",
        "Piano sonata no. 14 : first movement",
        "Adagio from the Moonlight sonata",
        "Sonata no. 14 (excerpts)",
        Title("Piano sonata no. 14", part_name="Presto agitato"),
        "Moonlight",
    ],
)
def test_another_piece_a_part_or_a_collection_stays_out(title):
    assert opuses(score("Sonata", MOONLIGHT), score(title)) == []


SAME = {
    "no uniform title": (score("Symphony no. 2"), score("Zweite Sinfonie D-Dur")),
    "piano trio": (score("Klaviertrio Nr. 2"), score("Trio no. 2 for violin, cello and piano")),
    "accompanied": (score("Violin sonata no. 3"), score("Sonate n° 3 pour violon et piano")),
    "renumbered": (score("Symphony no. 5 in E minor, op. 95"), score("Symphonie Nr. 9 e-Moll op. 95")),
    "number added to a name": (score("Saltvägen"), score("La route du sel", "Saltvägen,$nop. 12")),
    "two catalogues": (
        score("Dusk", "Dusk,$nD. 12", variant_titles=VariantTitle("Dusk, op. 3, no. 1")),
        score("Crépuscule, op. 3 n° 1"),
    ),
    "arrangement": (score("Concerto", "Concertos,$mviolin,$nop. 61;$oarr."), score("Violinkonzert op. 61")),
    "coded number": (
        score("Sonata", elements=Element(ElementName.MUSIC_NUMBER, "op. 111")),
        score("Sonate op. 111"),
    ),
    "song of a show": (score("Tea for one"), score("Thé", "Yes, Nanna.$pTea for one")),
    "nickname as subtitle": (
        score("Symphony no. 9 : From the New World", by="Dvořák, Antonín"),
        score("Sinfonie Nr. 9", by="Dvořák, Antonín"),
    ),
    "Hub": (hub(MOONLIGHT, COMPOSER), score("Klaviersonate Nr. 14")),
}
DIFFERENT = {
    "composers": (score("Symphony no. 2"), score("Symphony no. 2", by="Aho, Pia")),
    "nickname of another's work": (score("Sonata", MOONLIGHT, "Aho, Pia"), score("Mondscheinsonate", by="Aho, Pia")),
    "ensembles": (score("Piano quartet no. 1"), score("String quartet no. 1")),
    "two pianos": (score("Concerto no. 1 for two pianos"), score("Piano concerto no. 1")),
    "kinds of symphony": (score("Chamber symphony no. 1"), score("Symphony no. 1")),
    "one of a set": (score("Prelude no. 4, op. 28"), score("24 préludes, op. 28")),
    "one of a named set": (score("Ungarische Tänze, Nr. 5, WoO 1"), score("Ungarische Tänze, WoO 1")),
    "overture": (score("Egmont overture, op. 84"), score("Egmont, op. 84")),
    "suite": (score("Suite", "Saltvägen (Suite)"), score("Saltvägen, op. 12")),
    "selections": (score("Saltvägen", "Saltvägen.$kSelections"), score("Saltvägen")),
    "one title set twice": (score("Sehnsucht : D 636"), score("Sehnsucht, D 879")),
    "uniform title with no number": (
        score("Ballade no. 1", "Ballades,$mpiano"),
        score("Ballade no. 2", "Ballades,$mpiano"),
    ),
    "other contents of a disc": (
        score("Kind of grey", content="prm", variant_titles=VariantTitle("So long")),
        score("So long"),
    ),
    "a word and a key": (score("Blues in F"), score("Blues in G")),
    "collections": (score("Works for organ"), score("Works")),
    "artist's name": (score("Pia Aho", by="Aho, Pia"), score("Pia Aho", by="Aho, Pia", content="prm")),
    "album and its title piece": (
        score("Thaw", content="prm", elements=Element(ElementName.CONTENTS, "Thaw (5:02) -- Ferry -- Dusk")),
        score("Thaw"),
    ),
    "books": (work("Symphony no. 2"), work("Zweite Sinfonie")),
}
DOUBTFUL = {
    "only a key": (score("Sonata in C major"), score("Sonate C-Dur, op. 53")),
    "no medium": (score("Sonata no. 1"), score("Violin sonata no. 1")),
    "song of a cycle": (score("Der Lindenbaum, D 911"), score("Winterreise, D 911")),
    "one qualifier": (score("Saltvägen"), score("Salt road", "Saltvägen (Opera)")),
}


@pytest.mark.parametrize("pair", SAME.values(), ids=SAME)
def test_one_composition(pair):
    assert opuses(*pair) == [[0, 1]]


@pytest.mark.parametrize("pair", DIFFERENT.values(), ids=DIFFERENT)
def test_two_compositions(pair):
    assert (opuses(*pair), doubts(*pair)) == ([], [])


@pytest.mark.parametrize("pair", DOUBTFUL.values(), ids=DOUBTFUL)
def test_a_person_is_asked(pair):
    assert (opuses(*pair), doubts(*pair)) == ([], [(0, 1)])


def test_a_title_that_fits_two_settings_joins_neither():
    works = score("Longing"), score("Sehnsucht", "Longing,$nD. 636"), score("Nostalgie", "Longing,$nD. 879")
    assert (opuses(*works), doubts(*works)) == ([], [(0, 1), (0, 2)])


def test_a_record_with_both_names_teaches_a_nickname():
    titles = 'Sinfonie Nr. 3 "Nordland"', "Nordlandsinfonie", "Symphony no. 3"
    assert opuses(*(score(title, by="Aho, Pia") for title in titles)) == [[0, 1, 2]]


def test_the_order_of_the_records_does_not_matter():
    works = [each for table in (SAME, DIFFERENT, DOUBTFUL) for pair in table.values() for each in pair]
    works = list(dict.fromkeys(works))

    def gathered(order):
        return {frozenset(order[member] for member in opus) for opus in opuses(*order)}

    assert all(gathered(random.Random(seed).sample(works, len(works))) == gathered(works) for seed in range(5))


def test_any_run_of_musical_words_is_parsed():
    words = 'sonata no. op. 2 IV in a b es dur minor ♭ # ( ) " für 4 hands BWV - & piano ² ٣ K. first'
    rng = random.Random(17)
    for _ in range(1000):
        parsed = parse_music_title(" ".join(rng.choices(words.split(), k=rng.randint(0, 8))))
        assert all(number.value for number in parsed.numbers)
