import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

from reconcile.store.table import Table, TableWriter


@pytest.fixture
def table():
    writer = TableWriter(Path("table"))
    writer.extend(["first"])
    writer.extend(["second"])
    writer.finish(np.array([1, -1, 0]), "a note", sizes=np.array([6, 0, 5]), codes=np.array([b"ab", b"cd", b"ef"]))
    return Table(Path("table"), str | None, check=True)


def test_rows_come_in_the_order_asked(table):
    assert list(table) == ["second", None, "first"]
    assert (table[-1], table[1:], table.take(np.array([2, 0]))) == ("first", [None, "first"], ["first", "second"])


def test_columns_and_the_note_are_kept(table):
    assert table.column("sizes").tolist() == [6, 0, 5]
    assert table.column("codes").tolist() == [b"ab", b"cd", b"ef"]
    assert table.note == "a note"


def test_a_copy_for_another_process_outlasts_the_files(table):
    copy = pickle.loads(pickle.dumps(table))
    shutil.rmtree(table.path)
    assert list(copy) == ["second", None, "first"]


def test_many_rows_are_each_found(monkeypatch):
    monkeypatch.setattr("reconcile.store.table._LARGE_FILE", 10)
    writer = TableWriter(Path("table"))
    writer.extend(range(4500))
    writer.finish()
    assert list(Table(writer.path, int)) == list(range(4500))


def test_an_unfinished_table_is_rejected():
    TableWriter(Path("table")).extend(["first"])
    with pytest.raises(ValueError, match="damaged"):
        Table(Path("table"), str, check=True)


@pytest.mark.parametrize("name", ["rows.msgpack", "offsets.npy", "columns.arrow"])
def test_any_damage_is_noticed(table, name):
    file = shutil.copytree(table.path, Path("copy")) / name
    whole = file.read_bytes()
    for offset in range(0, len(whole), 7):
        for damaged in whole[:offset], whole[:offset] + bytes([whole[offset] ^ 0x55]) + whole[offset + 1 :]:
            file.write_bytes(damaged)
            with pytest.raises(ValueError, match="damaged"):
                Table(Path("copy"), str | None, check=True)
