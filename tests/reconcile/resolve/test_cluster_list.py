from dataclasses import astuple, fields, replace

import pytest

from clustering.findings import Comparison
from clustering.records import Kind
from reconcile.resolve.cluster_list import ClusterList
from reconcile.resolve.linked_cluster import LinkedCluster

TABLE = "table"


def lone(number, kind=Kind.WORK):
    return LinkedCluster(TABLE, number + 100, (number,), kind, number + 1, False)


def listed(*levels):
    clusters = ClusterList(TABLE)
    for level in levels:
        clusters.extend(level)
    return clusters


def test_lone_mentions_come_back_as_they_were_without_being_kept():
    given = [lone(0, Kind.PERSON), lone(1), lone(2, Kind.INSTANCE)]
    clusters = listed(given[:1], given[1:])
    assert list(map(astuple, clusters)) == list(map(astuple, given))
    assert [cluster.members for cluster in (*clusters[1:9], clusters[-3])] == [(1,), (2,), (0,)]
    assert not clusters.positions()


@pytest.mark.parametrize("name", [field.name for field in fields(LinkedCluster)][5:])
def test_a_cluster_with_any_other_field_set_is_kept_whole(name):
    cluster = replace(lone(1), **{name: [(lone(2), Comparison.of([]))]})
    assert listed([lone(0), cluster])[1] is cluster


@pytest.mark.parametrize("doubt", ["lookalikes", "opus_doubts"])
def test_a_lone_mention_that_another_has_doubts_about_has_a_position(doubt):
    other = lone(0)
    doubting = replace(lone(1), **{doubt: [(other, Comparison.of([]))]})
    assert listed([lone(5)], [other, doubting]).positions() == {other: 1, doubting: 2}
