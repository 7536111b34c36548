"""What is read of a node does not depend on the order in which the database returns it."""

from itertools import permutations

from reconcile.extract.descriptions import unpacker
from reconcile.extract.works import read_work


def test_a_film_has_the_same_language_whatever_the_order_of_its_subtitles():
    own = ['language Code "fre"', 'language Code "spa"']
    parts = [
        f'language_part.part Text "subtitles or captions"\nlanguage_part.code Code "{code}"' for code in ("fre", "spa")
    ]
    packed = ["\n\n".join(["\n".join(lines), *order]) for lines in permutations(own) for order in permutations(parts)]
    read = [read_work(unpacker()(text), None, [], [], {}) for text in packed]
    assert read[0].languages
    assert set(read) == {read[0]}
