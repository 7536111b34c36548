"""`--scheduler`, against a real Dask scheduler and workers on loopback."""

import operator
import os
import shutil
import socket
from pathlib import Path
from queue import Queue

import pytest

from clustering.errors import ReconcileError
from reconcile.parallel import dask_cluster
from sources.progress import Progress
from tests.reconcile.records import Book, catalogue

distributed = pytest.importorskip("distributed")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    elsewhere = str(tmp_path_factory.mktemp("workers"))
    options = {**LOOPBACK, "local_directory": elsewhere, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as cluster, distributed.Client(cluster) as client:
        client.run(os.chdir, elsewhere)
        yield cluster.scheduler_address


@pytest.fixture
def submitted(monkeypatch, small_batches):
    """The names of the functions that go to the workers. Parts are made small, so that there are several."""
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    small_batches()
    names, submit = set(), dask_cluster.ClusterExecutor.submit

    def recording(executor, function, *arguments):
        called = arguments[0] if function is operator.call else function
        names.add(getattr(called, "func", called).__name__)
        return submit(executor, function, *arguments)

    monkeypatch.setattr(dask_cluster.ClusterExecutor, "submit", recording)
    return names


def test_enrich_writes_what_a_local_run_writes(cli, cluster, submitted, examples):
    books = [Book("$aSmith, John", f"Essay on {topic}", year=1950 + n) for n, topic in enumerate("abcdefghijkl")]
    catalogue(books, "http://example.org/more/").serialize("more.ttl")
    inputs = [shutil.copy(examples / "graph.ttl", "graph.ttl"), "more.ttl"]
    for name, options in {"here": ["--jobs", 1], "there": ["--scheduler", cluster]}.items():
        outputs = ["-o", f"{name}.ttl", "--mapping", f"{name}.csv", "--workspace", name]
        assert cli("enrich", *inputs, "--offline", *outputs, *options).code == 0
    assert submitted >= {"_read", "extract_works", "scan_batch", "cluster_batch", "_gather_batch", "_plan", "_render"}
    for suffix in ".ttl", ".csv", ".review.csv":
        assert Path(f"there{suffix}").read_bytes() == Path(f"here{suffix}").read_bytes()


def test_a_catalogue_is_built_as_it_is_locally(cli, cluster, submitted, examples):
    for name, options in {"here": ["--jobs", 1], "there": ["--scheduler", cluster]}.items():
        shutil.copytree(examples / "catalogue", name)
        assert cli("catalogue", "build", name, "--offline", *options).code == 0
        assert cli("catalogue", "export", name, "--format", "nquads", "-o", f"{name}-export").code == 0
    assert submitted >= {"cluster_batch", "_plan"}
    assert Path("there-export/catalogue.nq").read_bytes() == Path("here-export/catalogue.nq").read_bytes()


def test_a_large_batch_is_sent_without_a_warning(cluster, tmp_path, recwarn):
    with dask_cluster.open_cluster(cluster, tmp_path, Progress()) as executor:
        assert executor.submit(len, bytes(11_000_000)).result() == 11_000_000
    assert not [warning for warning in recwarn if "large graph" in str(warning.message)]


def test_a_scheduler_that_does_not_answer_is_named(cli, examples, monkeypatch):
    monkeypatch.setattr(dask_cluster, "_SECONDS_TO_CONNECT", 1)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        run = cli("enrich", examples / "graph.ttl", "--offline", "-o", "out.ttl", "--scheduler", address)
    assert run.code == 1
    assert f"{address}: no Dask scheduler answers" in run.err
    assert not Path("out.ttl").exists()


@pytest.fixture
def own_cluster(tmp_path):
    options = {**LOOPBACK, "local_directory": str(tmp_path), "processes": False}
    with distributed.LocalCluster(n_workers=1, protocol="tcp", **options) as cluster:
        yield cluster


def test_a_run_says_that_it_has_lost_its_workers_and_goes_on_with_a_new_one(own_cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(dask_cluster, "_SECONDS_BETWEEN_COUNTS", 0.05)
    said, progress = Queue(), Progress()
    progress.say = said.put
    with dask_cluster.open_cluster(own_cluster.scheduler_address, tmp_path, progress) as executor:
        own_cluster.scale(0)
        assert "no workers are left" in said.get(timeout=60)
        waiting = executor.submit(operator.add, 1, 2)
        own_cluster.scale(1)
        assert waiting.result(timeout=60) == 3


def test_a_scheduler_that_stops_during_the_run_is_named(own_cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(dask_cluster, "_SECONDS_TO_CONNECT", 2)
    with (
        pytest.raises(ReconcileError, match="the scheduler stopped"),
        dask_cluster.open_cluster(own_cluster.scheduler_address, tmp_path, Progress()) as executor,
    ):
        own_cluster.close()
        executor.submit(operator.add, 1, 2).result(timeout=60)
