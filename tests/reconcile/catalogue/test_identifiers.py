"""Which entity gets which identifier, from one build to the next."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reconcile.catalogue.entity_uses import EntityUses
from reconcile.catalogue.id_assigner import IdAssigner
from reconcile.catalogue.registry import HeadingUse, Registry, RegistryHeader


def entity(records, heading="smith john", level="agent", authority=""):
    return EntityUses(level, [HeadingUse("north", record, level, heading, "", 0) for record in records], authority)


def opus(*works):
    gathering = EntityUses("opus", [], gathered=[use for work in works for use in work.direct])
    for work in works:
        work.opus = gathering
    return [gathering, *works]


class Builds:
    def __init__(self):
        self.registry = Registry(RegistryHeader(""))

    def __call__(self, *entities):
        assigner = IdAssigner(self.registry)
        ids = assigner.assign_ids(entities)
        self.registry = assigner.registry([""] * len(ids), "")
        self.redirects, self.withdrawn = self.registry.retired_uris()
        self.changes = sorted((change.change, change.id, change.into) for change in self.registry.changes)
        return ids


@pytest.fixture
def build():
    return Builds()


def test_the_older_identifier_survives_a_merge_even_if_smaller(build):
    (old,) = build(entity("a"))
    _, young = build(entity("a"), entity("bcd"))
    assert build(entity("abcd")) == [old]
    assert build.redirects == {young: old}
    assert build.changes == [("merged", young, old)]


def test_the_larger_part_of_a_split_keeps_the_identifier(build):
    (whole,) = build(entity("abc"))
    smaller, larger = build(entity("a"), entity("bc"))
    assert larger == whole != smaller
    assert build.changes == [("split", whole, smaller)]


def test_undoing_a_merge_gives_each_its_identifier_back_whatever_their_sizes(build):
    (old,) = build(entity("a"))
    _, young = build(entity("a"), entity("bcd"))
    build(entity("abcd"))
    build(entity("abcde", "smith john 1950"))
    assert build(entity("a", "smith john 1950"), entity("bcde", "smith john 1950")) == [old, young]
    assert not build.redirects and ("restored", young, "") in build.changes


def test_a_split_that_undoes_no_merge_brings_no_identifier_back(build):
    old, young = build(entity("a"), entity("b"))
    build(entity("abcde"))
    assert build(entity("abc"), entity("de"))[0] == old
    assert build.redirects == {young: old}


_PARTITION = st.lists(st.integers(0, 3), min_size=7, max_size=7)


@settings(max_examples=500)
@given(_PARTITION, st.lists(_PARTITION, max_size=5))
def test_going_back_to_the_first_clusters_restores_the_first_identifiers(first, history):
    def ids(numbers):
        groups = [[record for record, n in zip("abcdefg", numbers, strict=True) if n == own] for own in set(numbers)]
        return build(*map(entity, groups))

    build = Builds()
    before = ids(first)
    for numbers in history:
        ids(numbers)
    assert ids(first) == before


def test_a_redirect_follows_later_merges_and_a_withdrawal(build):
    first, second, third = build(entity("abc"), entity("de"), entity("f"))
    build(entity("abc"), entity("def"))
    build(entity("abcdef"))
    assert build.redirects == {second: first, third: first}
    build()
    assert (build.redirects, build.withdrawn) == ({}, {first, second, third})


def test_a_withdrawn_identifier_returns_only_with_its_own_records(build):
    (gone,) = build(entity("a"))
    (other,) = build(entity("a", "jones mary"))
    assert other != gone and build.withdrawn == {gone}
    assert build(entity("a")) == [gone]
    assert build.changes == [("restored", gone, ""), ("withdrawn", other, "")]


@pytest.mark.parametrize(
    ("before", "after", "kept"),
    [
        ("smith john 1950", "smith john 1950 2020", True),
        ("smith john", "smith john 1950", True),
        ("fosum karin", "fossum karin", True),
        ("moby dick", "moby dick or the whale", True),
        ("smith john 1950", "smith john 1872", False),
        ("annual report 2019", "annual report 2020", False),
        ("smith john", "smith margaret", False),
        ("smith john", "smith joan", False),
        ("roe j", "roe jonathan", True),
    ],
)
def test_a_corrected_heading_keeps_its_identifier(build, before, after, kept):
    assert (build(entity("a", before)) == build(entity("a", after))) is kept


def test_a_mended_typo_does_not_take_over_the_right_entity(build):
    (typo,) = build(entity("a", "fosum karin"))
    _, right = build(entity("a", "fosum karin"), entity("b", "fossum karin"))
    assert build(entity("ab", "fossum karin")) == [right]
    assert build.redirects == {typo: right}


def test_an_authority_carries_an_identifier_to_wholly_new_records(build):
    assert build(entity("a", authority="lc n1")) == build(entity("b", "other form", authority="lc n1"))


def test_an_opus_keeps_its_identifier_as_it_grows_and_leads_to_its_last_work(build):
    gathering, first, _ = build(*opus(entity("a", level="work"), entity("b", level="work")))
    assert build(*opus(*(entity(record, level="work") for record in "abc")))[:2] == [gathering, first]
    assert build(entity("a", level="work")) == [first]
    assert build.redirects[gathering] == first
    assert build(*opus(*(entity(record, level="work") for record in "ab")))[:2] == [gathering, first]


@given(st.lists(st.dictionaries(st.sampled_from("abcdefgh"), st.integers(0, 3)), min_size=1, max_size=6))
def test_every_identifier_resolves_for_ever_and_none_is_used_twice(history):
    build, issued, records_held = Builds(), set(), {}
    for clusters in history:
        groups = [{record for record in clusters if clusters[record] == n} for n in set(clusters.values())]
        ids = build(*map(entity, map(sorted, groups)))
        assert len(set(ids)) == len(ids)
        assert all(records_held.get(id, group) & group for id, group in zip(ids, groups, strict=True))
        records_held |= {id: group | records_held.get(id, group) for id, group in zip(ids, groups, strict=True)}
        issued |= set(ids)
        assert sorted([*ids, *build.redirects, *build.withdrawn]) == sorted(issued)
        assert set(build.redirects.values()) <= set(ids)
        assert build(*map(entity, map(sorted, groups))) == ids and not build.changes
