"""`--memory-limit` changes how the work is done, and never its result."""

from pathlib import Path

import pytest

from reconcile import pipeline
from reconcile.parallel import memory
from reconcile.store import workspace
from reconcile.store.sql import number_of


@pytest.fixture
def many_cores(monkeypatch):
    for module in pipeline, memory:
        monkeypatch.setattr(module, "core_count", lambda: 64)


@pytest.mark.parametrize(("limit", "warned"), [("2GB", False), ("1MB", True), ("5000TB", False)])
def test_any_limit_gives_the_same_output(cli, examples, small_batches, monkeypatch, limit, warned):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    small_batches(40)
    arguments = "enrich", examples / "graph.ttl", "--offline"
    assert cli(*arguments, "-o", "free.ttl", "--workspace", "free").code == 0
    run = cli(*arguments, "-o", "held.ttl", "--memory-limit", limit, "--jobs", 2)
    assert run.code == 0
    assert ("least that a run can keep to is 1GB" in run.out + run.err) is warned
    assert Path("held.ttl").read_bytes() == Path("free.ttl").read_bytes()


@pytest.mark.parametrize(
    ("options", "jobs"),
    [
        ([], 64),
        (["--memory-limit", "3GB"], 3),
        (["--memory-limit", "500MB"], 1),
        (["--memory-limit", "1TB"], 64),
        (["--memory-limit", "2GB", "--jobs", 8], 8),
    ],
)
def test_the_limit_bounds_the_workers_unless_they_are_given(cli, examples, many_cores, monkeypatch, options, jobs):
    asked, open_executor = [], pipeline.open_executor
    monkeypatch.setattr(pipeline, "_SMALL_INPUT", 0)
    monkeypatch.setattr(pipeline, "open_executor", lambda count, preload: asked.append(count) or open_executor(1))
    assert cli("enrich", examples / "graph.ttl", "--offline", "-o", "out.nt", *options).code == 0
    assert asked == [jobs]


def test_the_database_takes_no_more_threads_than_its_memory_can_feed(many_cores, tmp_path):
    with workspace.connect(tmp_path, 2 * 10**9) as db:
        assert db.execute("SELECT current_setting('threads')").fetchall() == [(3,)]


def test_giving_memory_back_spills_the_tables_and_leaves_the_limit_as_it_was(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "_IDLE_DATABASE", "10MB")
    with workspace.connect(tmp_path, 4 * 10**9) as db:
        db.execute("CREATE TEMP TABLE large AS SELECT hash(range) FROM range(4000000)")
        limit = db.execute("SELECT current_setting('memory_limit')").fetchall()
        memory.release_memory(db)
        assert number_of(db, "SELECT sum(memory_usage_bytes) FROM duckdb_memory()") <= 10**7
        assert db.execute("SELECT current_setting('memory_limit')").fetchall() == limit
        assert number_of(db, "SELECT count(*) FROM large") == 4_000_000


@pytest.mark.parametrize("size", ["0GB", "2", "lots"])
def test_a_limit_that_is_no_size_is_refused(cli, examples, size):
    run = cli("enrich", examples / "graph.ttl", "--offline", "-o", "out.nt", "--memory-limit", size)
    assert run.code == 2
    assert "such as 2GB" in run.err
