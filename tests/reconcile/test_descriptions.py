"""What is read of a node does not depend on the order in which the database returns it."""

from itertools import permutations

from reconcile.extract.descriptions import unpacker
from reconcile.extract.works import read_work


def test_a_film_has_the_same_language_whatever_the_order_of_its_subtitles():
    paragraphs = ['language Code "fre"\nlanguage Code "spa"'] + [
        f'language_part.part Text "subtitles or captions"\nlanguage_part.code Code "{code}"' for code in ("fre", "spa")
    ]
    read = [read_work(unpacker()("\n\n".join(order)), None, [], [], {}) for order in permutations(paragraphs)]
    assert read[0].languages
    assert set(read) == {read[0]}
