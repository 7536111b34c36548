"""What is read of a node does not depend on the order in which the database returns it."""

import json
from itertools import permutations

from reconcile.extract.descriptions import FIELDS, DescriptionReader
from reconcile.extract.works import read_work

NUMBERS = {(field.part, field.name): number for number, field in enumerate(FIELDS)}


def test_a_film_has_the_same_language_whatever_the_order_of_its_subtitles():
    own = [[NUMBERS["", "language"], f'"{code}"'] for code in ("fre", "spa")]
    parts = [
        [[NUMBERS["language_part", "part"], '"subtitles or captions"'], [NUMBERS["language_part", "code"], f'"{code}"']]
        for code in ("fre", "spa")
    ]
    rows = [json.dumps(["<urn:film>", groups]).encode() for groups in permutations([own, *parts])]
    read = [read_work(DescriptionReader().read(row)[1], None, [], [], {}) for row in rows]
    assert read[0].languages
    assert set(read) == {read[0]}
