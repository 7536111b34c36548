"""The engine, under rules small enough to reason about: a name, a birth year that vetoes, and titles."""

from dataclasses import dataclass, field
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clustering.engine import blocking, joining
from clustering.engine.clusters import Constraints
from clustering.engine.merging import MOST_DOUBTS, cluster
from clustering.findings import Comparison, Finding, Thresholds
from clustering.pooling import SAMPLE_SIZE, count_values, pool
from clustering.records import Agent, Heading, Identifier, Kind, distinct
from clustering.weights.engine import CONFLICTING_RIVAL


@dataclass
class Plain:
    name_weight: int = 100
    collapses: bool = False
    thresholds: Thresholds = field(default_factory=Thresholds)
    effort: int = 0

    def compare(self, a, b):
        self.effort += count_values(a) + count_values(b)
        findings = [Finding("title", "title", 40).about(title) for title in sorted({*a.titles} & {*b.titles})[:3]]
        if {*a.headings} & {*b.headings}:
            findings.append(Finding("name", "name", self.name_weight))
        if a.births and b.births:
            findings.append(
                Finding("born", "born", 50) if len({*a.births, *b.births}) == 1 else Finding("born", "born", veto=True)
            )
        return Comparison.of(findings)

    def blocks(self, record):
        return {heading.label for heading in record.headings}

    def narrower_blocks(self, record):
        return {*record.births, *record.titles}

    def sort_key(self, record):
        return " ".join(record.births)

    def collapse_key(self, record):
        return (record.headings, record.births) if self.collapses and record.births else None


def person(born="", *titles, names=("Smith",), number=""):
    return Agent(
        Kind.PERSON,
        distinct(map(Heading, names)),
        identifiers=(Identifier("local", number),) if number else (),
        births=distinct([born]),
        titles=distinct(titles),
    )


def groups(records, rules=None, **constraints):
    return [found.members for found in cluster(records, rules or Plain(), Constraints(**constraints)).clusters]


def apart(left, right):
    return ((frozenset(left), frozenset(right)),)


def test_no_records_make_no_clusters():
    assert groups([]) == []


def test_undated_names_join_each_other_but_neither_of_two_namesakes():
    result = cluster([person("1920"), person(), person("1950"), person()], Plain())
    assert [found.members for found in result.clusters] == [(0,), (1, 3), (2,)]
    assert [(doubt.left, doubt.right) for doubt in result.doubts] == [(1, 0), (1, 2)]
    assert all(CONFLICTING_RIVAL in doubt.comparison.findings for doubt in result.doubts)


def test_a_lead_by_the_margin_chooses_between_namesakes():
    result = cluster([person("1920"), person("", "Tides"), person("1950", "Tides")], Plain())
    assert [found.members for found in result.clusters] == [(0,), (1, 2)]
    assert not result.doubts


def test_a_held_record_does_not_join_through_a_third():
    assert groups([person("1920", "Tides"), person("", "Tides"), person(), person("1950")]) == [(0, 1), (2,), (3,)]


def test_a_better_partner_does_not_hide_a_tie_between_namesakes():
    assert groups([person("1920"), person("", "Tides"), person("", "Tides"), person("1950")]) == [(0,), (1, 2), (3,)]


def test_rivals_that_share_no_block_are_still_rivals():
    records = [person("1920", names=["Smith"]), person(names=["Smith", "Smyth"]), person("1950", names=["Smyth"])]
    assert groups(records) == [(0,), (1,), (2,)]


def test_pooled_evidence_merges_what_no_pair_would():
    records = [person("1920", "Tides"), person("1920", "Reefs"), person("", "Tides", "Reefs")]
    assert groups(records, Plain(name_weight=50)) == [(0, 1, 2)]


def test_new_evidence_ends_a_hold():
    records = [person("1920", "Tides"), person("1920", "Reefs"), person("", "Tides", "Reefs"), person("1950", "Tides")]
    assert groups(records) == [(0, 1, 2), (3,)]


def test_a_score_between_no_and_yes_is_a_doubt():
    result = cluster([person(), person()], Plain(name_weight=70))
    assert [(doubt.left, doubt.right, doubt.comparison.reasons) for doubt in result.doubts] == [(1, 0, "name")]


def test_doubts_are_bounded():
    doubts = cluster([person() for _ in range(30)], Plain(name_weight=70)).doubts
    assert max(sum(doubt.left == number for doubt in doubts) for number in range(30)) == MOST_DOUBTS


def test_a_decision_overrides_a_veto():
    result = cluster([person("1920"), person("1950")], Plain(), Constraints(together=((0, 1),)))
    assert len(result.clusters) == 1
    assert [join.decided for join in result.joins] == [True]


def test_records_decided_apart_are_neither_collapsed_nor_doubted():
    result = cluster([person("1920")] * 3, Plain(collapses=True), Constraints(apart=apart([0, 1], [2])))
    assert [found.members for found in result.clusters] == [(0, 1), (2,)]
    assert not result.doubts


def test_a_newcomer_is_held_between_records_decided_apart():
    assert groups([person("1920")] * 3, Plain(collapses=True), apart=apart([0], [2])) == [(0,), (1,), (2,)]


def test_contradictory_decisions_keep_records_apart():
    assert groups([person(), person()], together=((0, 1),), apart=apart([0], [1])) == [(0,), (1,)]


def test_a_large_block_is_split_by_narrower_keys():
    records = [person("", f"Title {number % 200}") for number in range(400)]
    assert groups(records, Plain(name_weight=60)) == [(number, number + 200) for number in range(200)]


def test_a_crowd_of_undated_names_joins_neither_namesake():
    records = [*[person()] * 200, person("1920"), person("1950")]
    assert groups(records) == [tuple(range(200)), (200,), (201,)]


def identical(count):
    return [person()] * count, 1


def namesakes(count):
    return [person(str(number)) for number in range(count)], count


def many_identifiers(count):
    return [person(number=str(number)) for number in range(count)], 1


def satellites(count):
    """Each can join only the core, and only through one of its members."""
    core = [person("1920", names=["Smith", f"Alias {number}"]) for number in range(count // 2)]
    return core + [person(names=[f"Alias {number}"]) for number in range(count // 2)], 1


@pytest.mark.parametrize("make", [identical, namesakes, many_identifiers, satellites])
def test_effort_grows_in_proportion(make):
    efforts = []
    for count in 600, 2400:
        records, expected = make(count)
        rules = Plain()
        assert len(groups(records, rules)) == expected
        efforts.append(rules.effort)
    assert efforts[1] < 6 * efforts[0]


people = st.lists(
    st.builds(
        lambda born, titles, names: person(born, *titles, names=names),
        st.sampled_from(["", "", "1920", "1950", "1980"]),
        st.sets(st.sampled_from("ABCD"), max_size=2),
        st.sets(st.sampled_from(["Smith", "Smyth", "Smit"]), min_size=1, max_size=2),
    ),
    min_size=2,
    max_size=24,
)
rule_sets = st.builds(Plain, st.sampled_from([30, 70, 100]), st.booleans())


@given(people, rule_sets, st.booleans(), st.data())
def test_no_cluster_holds_a_contradiction(records, rules, crowded, data):
    left, right = data.draw(st.lists(st.integers(0, len(records) - 1), min_size=2, max_size=2, unique=True))
    with pytest.MonkeyPatch.context() as patch:
        if crowded:
            patch.setattr(blocking, "LARGEST_BLOCK", 3)
            patch.setattr(blocking, "WINDOW", 1)
            patch.setattr(joining, "_LARGE_RECORD", 0)
        result = cluster(records, rules, Constraints(apart=apart([left], [right])))
    assert sorted(member for found in result.clusters for member in found.members) == list(range(len(records)))
    assert len(result.joins) == len(records) - len(result.clusters)
    for found in result.clusters:
        members = [records[member] for member in found.members]
        assert found.record == pool(members)
        assert not {left, right} <= {*found.members}
        assert not any(rules.compare(a, b).vetoed for a, b in combinations(members, 2))
    assert not any(doubt.comparison.vetoed for doubt in result.doubts)


@given(people)
def test_a_bare_name_joins_neither_namesake_whoever_else_is_there(others):
    records = [person(), person("1920"), person("1950"), *others]
    assert not cluster(records, Plain()).clusters[0].record.births


@given(people, rule_sets)
def test_the_order_of_keys_does_not_change_the_result(records, rules):
    expected = cluster(records, rules)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocking, "set", _Reversed, raising=False)
        assert cluster(records, rules) == expected


class _Reversed(set):
    """Stands for another hash seed."""

    def __iter__(self):
        return iter(sorted(super().__iter__(), reverse=True))


@given(st.permutations(range(8)), st.integers(1, 7))
def test_the_order_of_pooling_does_not_matter(order, cut):
    records = [person(str(number), *(f"{number}.{title}" for title in range(10))) for number in range(8)]
    shuffled = [records[number] for number in order]
    pooled = pool([pool(shuffled[:cut]), pool(shuffled[cut:])])
    assert pooled == pool(records)
    assert (len(pooled.births), len(pooled.titles)) == (8, SAMPLE_SIZE)


def test_lookalikes_of_a_far_larger_cluster_are_asked_only_about_it():
    result = cluster([*[person("1920")] * 8, person(), person()], Plain(name_weight=70))
    assert [(doubt.left, doubt.right) for doubt in result.doubts] == [(1, 0), (2, 0)]
