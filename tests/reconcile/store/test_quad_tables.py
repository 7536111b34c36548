"""The tables of many files, read and written by one query."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from reconcile.store import quad_tables
from reconcile.store.quad_tables import create_quads_view, quads_of, write_by_file
from reconcile.store.workspace import connect
from sources.files.checksums import is_intact


@pytest.fixture
def db(tmp_path):
    with connect(tmp_path) as db:
        yield db


def table(name, subjects):
    column = pa.array(subjects, pa.string())
    pq.write_table(pa.table(dict.fromkeys("spog", column)), name)
    return Path(name)


@pytest.mark.parametrize("count", [1, 3, 30])
def test_each_row_keeps_the_number_of_its_file_among_small_large_and_empty_tables(db, count, monkeypatch):
    monkeypatch.setattr(quad_tables, "_SMALL_TABLE", 5_000)
    subjects = {2 * n + 5: [f"<{n}/{row}>" for row in range(900 if n % 7 == 2 else n % 3)] for n in range(1, count + 1)}
    (scratch := Path("o'brien [1]")).mkdir()
    tables = {number: table(scratch / f"{number}.parquet", rows) for number, rows in subjects.items()}
    create_quads_view(db, "quads", tables, scratch)
    expected = [(number, subject) for number, rows in subjects.items() for subject in rows]
    assert sorted(db.execute("SELECT file, s FROM quads").fetchall()) == sorted(expected)


def test_files_with_the_same_content_share_a_table_but_not_a_number(db, tmp_path):
    create_quads_view(db, "quads", dict.fromkeys(range(12), table("same.parquet", ["<a>"])), tmp_path)
    assert sorted(db.execute("SELECT file FROM quads").fetchall()) == [(number,) for number in range(12)]


@pytest.mark.parametrize(
    "subjects", [{4: ["<a>"]}, {4: []}, {1: [], 2: []}, {1: ["<a>", "<b>"], 3: [], 4: ["<a>"], 9: []}]
)
def test_each_file_gets_a_table_of_its_own_rows_even_if_it_has_none(db, subjects):
    query = quads_of({number: table(f"in-{number}.parquet", rows) for number, rows in subjects.items()})
    written = {number: Path(f"out-{number}.parquet") for number in subjects}
    write_by_file(db, query, written)
    assert {number: sorted(pq.read_table(path)["s"].to_pylist()) for number, path in written.items()} == subjects
    assert all(is_intact(path) and pq.read_schema(path).names == list("spog") for path in written.values())
