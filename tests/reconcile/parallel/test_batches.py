"""Work is done in lots and kept on shelves, and neither may show in a result."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clustering.errors import ReconcileError
from reconcile.parallel.batches import batch_groups, connected_groups
from reconcile.parallel.executors import Broadcast
from reconcile.store.table import Table, TableWriter
from reconcile.store.workspace import load_run
from tests.reconcile.records import PREFIXES, Book, catalogue

OUTPUTS = ".ttl", ".csv", ".review.csv"


@pytest.fixture
def outputs(cli, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")

    def run(name, *arguments):
        named = "-o", f"{name}.ttl", "--mapping", f"{name}.csv", "--workspace", name
        assert cli("enrich", *arguments, "--offline", *named).code == 0
        return [Path(name + suffix).read_text(encoding="utf-8") for suffix in OUTPUTS]

    return run


@pytest.mark.parametrize("options", [[], ["--merge-instances"], ["--no-merge-works"]], ids=str)
def test_neither_the_size_of_lots_nor_the_workers_change_the_output(outputs, small_batches, examples, options):
    arguments = examples / "graph.ttl", "--authorities", examples / "authorities.ttl", *options
    whole = outputs("whole", *arguments)
    small_batches(1)
    assert outputs("apart", *arguments) == whole
    small_batches(9)
    assert outputs("parallel", *arguments, "--jobs", 2) == whole


def test_real_records_give_one_output_in_lots_of_any_size(outputs, small_batches, shared):
    graph = shared / "bench" / "opus-aalberg" / "graph.rdf.xz"
    whole = outputs("whole", graph)
    small_batches(60)
    assert outputs("apart", graph) == whole


def cited(number, author, hub):
    return f"""
    :w{number} a bf:Work ; bf:title [ bf:mainTitle "Salt road, part {number}" ] ; bf:hasInstance :i{number} ;
        bf:contribution [ a bf:PrimaryContribution ; bf:agent {author} ] ; bf:expressionOf {hub} .
    :i{number} a bf:Instance ; bf:instanceOf :w{number} ; bf:title [ bf:mainTitle "Salt road, part {number}" ] .
    """


def test_a_heading_that_several_lots_use_has_the_evidence_of_all(outputs, small_batches):
    author = "<http://id.loc.gov/rwo/agents/n00000001>"
    described = f'{author} a bf:Person ; rdfs:label "Lindqvist, Maren" .'
    Path("in.ttl").write_text(PREFIXES + described + "".join(cited(n, author, "[]") for n in range(4)))
    whole = outputs("whole", "in.ttl")
    small_batches(1)
    assert outputs("apart", "in.ttl") == whole
    (agent,) = (one for one in load_run(Path("apart")).resolution.mentions if one.node == author)
    assert len(agent.record.titles) == 4


def test_a_decision_joins_mentions_that_share_no_block(cli, outputs, small_batches):
    books = [Book("$aLindqvist, Maren", "Salt road"), Book("$aOther, Anne", "Ferry"), Book("$aWinter, Ebba", "Dusk")]
    catalogue(books).serialize("in.ttl")
    small_batches(1)
    outputs("before", "in.ttl")
    assert cli("review", "decide", "same", "Lindqvist, Maren", "Winter, Ebba", "--workspace", "before").code == 0
    outputs("after", "in.ttl")
    sizes = [len(one.members) for one in load_run(Path("after")).resolution.entities if one.kind == "person"]
    assert sorted(sizes) == [1, 2]


@given(st.lists(st.tuples(st.integers(0, 19), st.integers(0, 19)), max_size=25), st.integers(1, 8))
def test_lots_hold_each_thing_once_and_part_no_pair(pairs, size):
    left, right = np.array(pairs, int).reshape(-1, 2).T
    lots = batch_groups(np.arange(20), connected_groups(20, left, right), size)
    lot_of = {thing: number for number, lot in enumerate(lots) for thing in lot.tolist()}
    assert sorted(np.concatenate(lots)) == list(range(20))
    assert all(lot_of[one] == lot_of[other] for one, other in pairs)


@pytest.fixture
def shelf():
    filling = TableWriter(Path("rows"))
    filling.extend(["first", "second"])
    filling.finish(np.array([1, -1, 0]))
    return Table(Path("rows"), str | None)


def test_a_shelf_gives_its_rows_in_the_order_asked_and_outlasts_its_file(shelf):
    copy = pickle.loads(pickle.dumps(shelf))
    shelf.path.unlink()
    assert list(copy) == ["second", None, "first"]
    assert (shelf[-1], shelf.take(np.array([2, 0]))) == ("first", ["first", "second"])


def test_any_damage_to_a_shelf_is_noticed(shelf):
    whole = shelf.path.read_bytes()
    for at in range(len(whole)):
        for damaged in whole[:at], whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :]:
            Path("damaged").write_bytes(damaged)
            with pytest.raises((OSError, ValueError)):
                Table(Path("damaged"), str | None, check=True)


def test_a_posted_value_that_was_changed_is_not_unpickled(tmp_path):
    sent = pickle.dumps(Broadcast({"rules": 1}, tmp_path))
    (file,) = tmp_path.iterdir()
    original = file.read_bytes()
    file.write_bytes(pickle.dumps({"rules": 2}))
    with pytest.raises(ReconcileError, match="changed during the run"):
        pickle.loads(sent)
    file.write_bytes(original)
    assert pickle.loads(sent).value == {"rules": 1}
