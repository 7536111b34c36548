from dataclasses import astuple, fields, replace
from pathlib import Path

import pytest

from clustering.findings import Comparison, Finding
from clustering.records import Identifier, Kind
from reconcile.resolve.cluster_list import ClusterList
from reconcile.resolve.linked_cluster import EncodedEntities, LinkedCluster
from reconcile.resolve.singletons import Singletons
from reconcile.store.table import TableWriter, encode_rows
from sources.outcomes import Match, Method

TABLE = "table"


def lone(number, kind=Kind.WORK):
    return LinkedCluster(TABLE, number + 100, (number,), kind, number + 1, False)


def listed(*levels):
    clusters = ClusterList(TABLE, Path("clusters"))
    for level in levels:
        clusters.extend(level)
    return clusters


def test_clusters_come_back_as_they_were_without_being_kept():
    link = Match(Identifier("lc", "n1"), "", Method.IDENTIFIER, Comparison.of([Finding("id", "agrees", 9)]))
    linked = replace(lone(2, Kind.SUBJECT), members=(2, 7), has_identifier=True, links=(link,))
    given = [lone(0, Kind.PERSON), lone(1), linked, replace(lone(3), components=(("Ohio", link),))]
    clusters = listed(given[:1], given[1:])
    assert list(map(astuple, clusters)) == list(map(astuple, given))
    assert [cluster.members for cluster in (*clusters[1:9], clusters[-4])] == [(1,), (2, 7), (3,), (0,)]
    assert not clusters.positions()


@pytest.mark.parametrize("name", sorted({field.name for field in fields(LinkedCluster)[7:]} - {"components"}))
def test_a_cluster_with_any_other_field_set_is_kept_whole(name):
    cluster = replace(lone(1), **{name: [(lone(2), Comparison.of([]))]})
    assert listed([lone(0), cluster])[1] is cluster


def test_singletons_come_back_as_they_were_without_those_that_merged():
    table = TableWriter(Path("entities"))
    fields = [((0,), Kind.PERSON, 1, False), ((1,), Kind.WORK, 2, True), ((4,), Kind.WORK, 5, False)]
    fields += [((6,), Kind.INSTANCE, 7, False)]
    batches = [EncodedEntities(encode_rows(part), part) for part in (fields[:1], fields[1:])]
    singletons = Singletons.joined(table, [Singletons.store(table, batch) for batch in batches])
    stored = [(one.row, (one.members, one.kind, one.own_uses, one.has_identifier)) for one in singletons]
    assert stored == list(enumerate(fields))
    assert singletons.without([replace(lone(0), members=(0, 4))]).positions.tolist() == [1, 6]


@pytest.mark.parametrize("doubt", ["lookalikes", "opus_doubts"])
def test_a_lone_mention_that_another_has_doubts_about_has_a_position(doubt):
    other = lone(0)
    doubting = replace(lone(1), **{doubt: [(other, Comparison.of([]))]})
    assert listed([lone(5)], [other, doubting]).positions() == {other: 1, doubting: 2}
