import random
from itertools import combinations

from tests.clustering.opuses.gathering import doubts, gathering, opuses
from tests.clustering.works.describing import hub, work

SALT = [
    work("Saltvägen", language="swe"),
    work("The salt road", under="Saltvägen.$lEnglish", records="r1"),
    work("Suolatie", language="fin", notes="Alkuteos: Saltvägen"),
]
FERRY = [work("Vinterfärjan", language="swe"), work("Winter ferry", under="Vinterfärjan.$lEnglish")]
UNPLACED = work("Sous les tilleuls", language="fre", original_languages="swe")


def test_a_work_is_put_into_the_whole_opus():
    assert opuses(*SALT, UNPLACED, together=[(0, 3)]) == [[0, 1, 2, 3]]


def test_two_opuses_are_merged():
    assert opuses(*SALT, *FERRY, together=[(2, 4)]) == [[0, 1, 2, 3, 4]]


def test_a_decision_overrides_every_rule():
    others = work("Sea holly", "Aho, Pia", content="sti"), hub("Works.$kSelections"), work("", None)
    assert opuses(SALT[0], *others, together=[(0, 1, 2, 3)]) == [[0, 1, 2, 3]]


def test_a_work_is_taken_out_with_its_own_hub_and_later_editions():
    later = work("The salt road", editions="Rev. ed.")
    works = *SALT, hub("Saltvägen.$lEnglish", records="r1"), later
    assert opuses(*works, apart=[([1], [0])]) == [[0, 2], [1, 3, 4]]


def test_only_the_part_that_stays_may_be_sought_in_an_authority():
    found = gathering([*SALT, work("The salt road", content="spw")], apart=[([1, 3], [0, 2])]).opuses
    assert [(opus.members, opus.citable) for opus in found] == [((0, 2), True), ((1, 3), False)]


def test_a_work_is_moved_from_one_opus_to_another():
    assert opuses(*SALT, *FERRY, together=[(2, 3)], apart=[([2], [0, 1])]) == [[0, 1], [2, 3, 4]]


def test_an_answer_ends_the_question():
    works = *SALT, *FERRY, UNPLACED
    assert doubts(*works) == [(5, 0), (5, 3)]
    assert doubts(*works, apart=[([5], [1])]) == [(5, 3)]
    assert doubts(*works, together=[(5, 0)]) == []


def test_any_consistent_decisions_are_obeyed():
    works = [*SALT, *FERRY, UNPLACED, hub("Saltvägen"), work("Poems")]
    for seed in range(60):
        rng = random.Random(seed)
        truth = [rng.randrange(3) for _ in works]
        pairs = rng.sample(list(combinations(range(len(works)), 2)), 6)
        together = [(a, b) for a, b in pairs if truth[a] == truth[b]]
        apart = [([a], [b]) for a, b in pairs if truth[a] != truth[b]]
        opus_of = {member: opus[0] for opus in opuses(*works, together=together, apart=apart) for member in opus}
        assert all((opus_of.get(a, a) == opus_of.get(b, b)) == (truth[a] == truth[b]) for a, b in pairs), seed
