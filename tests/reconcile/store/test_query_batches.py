import pytest

from clustering.errors import ReconcileError
from reconcile.store.query_batches import query_batches
from reconcile.store.workspace import connect


@pytest.mark.parametrize("count", [1, 3, 20, 101])
def test_every_row_comes_once_beside_all_others_with_its_key(tmp_path, monkeypatch, count):
    monkeypatch.setattr("reconcile.store.query_batches._ROWS_AT_ONCE", 70)
    queries = {
        "SELECT i, 'key' || i % 37 AS key FROM range(500) AS r(i)": "key",
        "SELECT 'key' || i AS name FROM range(37) AS r(i)": "name",
        "SELECT '' AS nothing WHERE false": "nothing",
    }
    with connect(tmp_path) as db:
        batches = list(query_batches(db, count, queries))
    assert len(batches) == count
    assert sorted(i for rows, *_ in batches for i in rows["i"].to_pylist()) == list(range(500))
    for rows, names, nothing in batches:
        assert set(rows["key"].to_pylist()) == set(names["name"].to_pylist())
        assert (nothing.column_names, len(nothing)) == (["nothing"], 0)
    assert not list(tmp_path.iterdir())


def test_a_lack_of_memory_in_the_middle_of_a_result_is_not_blamed_on_the_disk(tmp_path):
    failing = "SELECT if(i < 2000000, i, error('Out of Memory Error')) AS key FROM range(3000000) AS r(i)"
    with pytest.raises(ReconcileError, match="--memory-limit"), connect(tmp_path) as db:
        db.execute("SET threads = 1")
        list(query_batches(db, 1, {failing: "key"}))
