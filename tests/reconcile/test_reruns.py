"""A rerun takes what it can from the workspace, and gives exactly what a run from nothing gives."""

import shutil
import tempfile
from contextlib import chdir, suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reconcile
from clustering.errors import UsageError
from clustering.records import Identifier
from reconcile.catalogue import build_catalogue, open_catalogue
from reconcile.decisions.storage import ContradictionError, add
from reconcile.resolve import tasks
from reconcile.review import edits
from reconcile.rewrite import kept_edits
from reconcile.store.pruning import RUNS_KEPT
from reconcile.store.workspace import load_run
from tests.reconcile.records import Book, catalogue
from tests.reconcile.review.sample_run import BY, FILE
from tests.reconcile.test_guarantees import AUTHORITIES, books

WORKSPACE = Path(".bf-reconcile")
TOML = """base_uri = "https://id.example.org/"
sources = []
[[members]]
id = "north"
files = ["north.nt"]
[[members]]
id = "south"
files = ["south.nt"]
"""
places = st.integers(0, 99)
steps = st.one_of(
    st.tuples(st.just("edit"), places, books),
    st.tuples(st.just("add"), places, books),
    st.tuples(st.just("delete"), places, st.none()),
    st.tuples(st.sampled_from(["same", "apart", "link", "none", "label"]), places, places),
)


@pytest.fixture(autouse=True)
def one_date_and_many_batches(monkeypatch, small_batches):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    small_batches(6)


def write(shelf):
    """Write the records as two libraries' files."""
    for name, half in ("north", shelf[::2]), ("south", shelf[1::2]):
        catalogue(half, f"http://{name}.example.org/").serialize(f"{name}.nt", "nt", encoding="utf-8")


def take(step, shelf):
    """Change the records, or make a decision about the last run."""
    verb, place, what = step
    if verb in ("edit", "add", "delete"):
        at = place % len(shelf)
        shelf[at : at + (verb != "add")] = [what] if what else []
        write(shelf)
        return
    resolution = load_run(WORKSPACE).resolution
    entities = [entity for entity in resolution.entities if entity.members]
    one = entities[place % len(entities)]
    alike = [entity for entity in entities if entity.kind == one.kind]
    other = alike[what % len(alike)]
    decide = {
        "same": lambda: edits.merge(resolution, one, other, BY),
        "apart": lambda: edits.keep_apart(resolution, one, other, BY),
        "link": lambda: edits.link(resolution, one, Identifier("lc", f"n000000{what:02}"), BY),
        "none": lambda: edits.no_authority(resolution, one, BY),
        "label": lambda: edits.prefer_label(resolution, one, f"Chosen {what}", BY),
    }[verb]
    with suppress(ContradictionError, UsageError):
        add(FILE, [decide()])


def enrich(*more):
    """Run `enrich`, and return the bytes of what it wrote."""
    outputs = {"output": "out.ttl", "provenance": "notes.ttl", "mapping": "mapping.csv", "review": "review.csv"}
    options = {"offline": True, "authorities": AUTHORITIES, "merge_instances": True, "jobs": 1}
    reconcile.enrich(["north.nt", "south.nt", *more], **outputs, **options)
    return {name: Path(name).read_bytes() for name in outputs.values()}


def build():
    """Build the catalogue, and return its graph and its questions."""
    build_catalogue("catalogue.toml", offline=True, jobs=1, force=True)
    return open_catalogue("catalogue.toml").graph.read_bytes(), Path("review.csv").read_bytes()


def from_nothing(run):
    """Return what `run` gives in a copy of this folder that has no workspace."""
    copy = Path(tempfile.mkdtemp(dir=".."), "copy")
    shutil.copytree(".", copy, ignore=shutil.ignore_patterns(WORKSPACE.name))
    with chdir(copy):
        return run()


@pytest.mark.parametrize("run", [enrich, build])
@settings(max_examples=4)
@given(st.lists(books, min_size=8, max_size=12), st.lists(steps, min_size=3, max_size=4))
def test_after_any_edit_deletion_or_decision_a_rerun_equals_a_run_from_nothing(run, shelf, changes):
    with chdir(tempfile.mkdtemp(dir=".")):
        Path("catalogue.toml").write_text(TOML)
        write(shelf)
        run()
        for step in changes:
            take(step, shelf)
            expected = from_nothing(run)
            assert run() == expected, step


@pytest.fixture
def shelf():
    """Twelve authors with two copies each of one book."""
    surnames = [
        "Abara",
        "Brisco",
        "Caldera",
        "Dunmore",
        "Eskola",
        "Farrow",
        "Gisler",
        "Huang",
        "Ilves",
        "Jarrah",
        "Kovar",
        "Lumley",
    ]
    shelf = [Book(f"$a{name}, Ione,$d1901-1980", f"Life of {name[::-1]}") for name in surnames for _ in range(2)]
    write(shelf)
    return shelf


@pytest.fixture
def work_done(monkeypatch):
    """Call it for the mentions clustered and the descriptions edited since it was last called."""
    counts = [0, 0]
    cluster, edit_batch = tasks.cluster, kept_edits.edit_batch

    def counted_cluster(records, *rest):
        counts[0] += len(records)
        return cluster(records, *rest)

    def counted_edit(rows, *rest):
        counts[1] += len(set(rows["digest"].to_pylist()))
        return edit_batch(rows, *rest)

    def since_last_time():
        done, counts[:] = tuple(counts), (0, 0)
        return done

    monkeypatch.setattr(tasks, "cluster", counted_cluster)
    monkeypatch.setattr(kept_edits, "edit_batch", counted_edit)
    return since_last_time


def test_a_decision_costs_a_small_part_of_the_matching_and_the_rewriting(shelf, work_done):
    enrich()
    clustered, edited = work_done()
    enrich()
    assert work_done() == (0, 0)
    resolution = load_run(WORKSPACE).resolution
    people = [entity for entity in resolution.entities if entity.kind == "person"]
    add(FILE, [edits.merge(resolution, *people[:2], BY)])
    enrich()
    clustered_again, edited_again = work_done()
    assert 0 < clustered_again <= clustered / 2 and 0 < edited_again <= edited / 4


def test_a_new_file_leaves_the_other_descriptions_as_they_were_edited(shelf, work_done):
    enrich()
    _, edited = work_done()
    catalogue(shelf[:1], "http://west.example.org/").serialize("west.nt", "nt", encoding="utf-8")
    enrich("west.nt")
    assert 0 < work_done()[1] <= edited / 4


@pytest.mark.parametrize("folder", ["batches", "edits"])
def test_damaged_results_are_made_again(shelf, folder):
    expected = enrich()
    files = [file for file in (WORKSPACE / folder).iterdir() if file.suffix != ".crc"]
    for file in files:
        file.write_bytes(file.read_bytes()[:-9] + b"something")
    assert files and enrich() == expected


def test_the_workspace_drops_what_no_recent_run_used_and_nothing_of_the_users(shelf):
    def kept():
        return {file for folder in ("quads", "batches", "edits") for file in (WORKSPACE / folder).iterdir()}

    enrich()
    first = kept()
    (own := WORKSPACE / "batches" / "notes.txt").touch()
    write([Book("$aMarlowe, Edda", "Tides"), Book("$aMarlowe, Edda", "Tides", subject="Coasts")])
    for _ in range(RUNS_KEPT):
        assert first <= kept()
        enrich()
    assert kept() & (first | {own}) == {own} and len(kept()) > 3
