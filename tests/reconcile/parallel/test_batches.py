"""Work is done in batches, which must never show in a result."""

import pickle
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clustering.errors import ReconcileError
from reconcile.extract.descriptions import DescriptionReader
from reconcile.parallel.batches import batch_groups, connected_groups
from reconcile.parallel.executors import Broadcast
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
def test_neither_the_size_of_batches_nor_the_workers_change_the_output(outputs, small_batches, examples, options):
    arguments = examples / "graph.ttl", "--authorities", examples / "authorities.ttl", *options
    whole = outputs("whole", *arguments)
    small_batches(1)
    assert outputs("apart", *arguments) == whole
    small_batches(9)
    assert outputs("parallel", *arguments, "--jobs", 2) == whole
    assert "2023-11-14T22:13:20Z" in whole[0]


def test_real_records_give_one_output_in_batches_of_any_size(outputs, small_batches, shared):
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


def test_a_heading_that_several_batches_use_has_the_evidence_of_all(outputs, small_batches):
    author = "<http://id.loc.gov/rwo/agents/n00000001>"
    described = f'{author} a bf:Person ; rdfs:label "Lindqvist, Maren" .'
    Path("in.ttl").write_text(PREFIXES + described + "".join(cited(n, author, "[]") for n in range(4)))
    whole = outputs("whole", "in.ttl")
    small_batches(1)
    assert outputs("apart", "in.ttl") == whole
    (agent,) = (one for one in load_run(Path("apart")).resolution.mentions if one.node == author)
    assert len(agent.record.titles) == 4


def write_a_series(count):
    """Write records that each cite one series by its URI, and each repeat its author."""
    series = "<http://id.loc.gov/authorities/names/n00000002>"
    citing = (
        f""":w{n} a bf:Work ; bf:title [ bf:mainTitle "Bulletin {n}" ] ; bf:hasSeries {series} ;
            bf:adminMetadata [ bf:identifiedBy [ a bf:Local ; rdf:value "{n}" ] ] .
        {series} a bf:Work ; bf:title [ bf:mainTitle "Field notes" ] ; bf:contribution [ bf:agent :a{n} ] .
        :a{n} a bf:Person ; rdfs:label "Smith, John" ."""
        for n in range(count)
    )
    Path("in.ttl").write_text(PREFIXES + "".join(citing))


def test_the_batches_that_cite_a_much_cited_work_do_not_read_its_description(outputs, small_batches, monkeypatch):
    write_a_series(60)
    small_batches(7)
    reads, read = Counter(), DescriptionReader.read

    def counting(reader, row):
        node, description = read(reader, row)
        reads[node] += 1
        return node, description

    monkeypatch.setattr(DescriptionReader, "read", counting)
    outputs("apart", "in.ttl")
    # Once to lend it, and once for its own mention.
    assert max(reads.values()) == 2


def test_the_copies_of_a_much_cited_works_author_do_not_each_list_every_record(outputs, small_batches):
    write_a_series(count := 60)
    whole = outputs("whole", "in.ttl")
    small_batches(7)
    assert outputs("apart", "in.ttl") == whole
    resolution = load_run(Path("apart")).resolution
    (author,) = (one for one in resolution.entities if one.kind == "person")
    assert (len(author.members), author.uses) == (count, count)
    assert sum(len(resolution.mentions[member].keys) for member in author.members) < 2 * count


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
def test_batches_hold_each_item_once_and_part_no_pair(pairs, size):
    left, right = np.array(pairs, int).reshape(-1, 2).T
    batches = batch_groups(np.arange(20), connected_groups(20, left, right), size)
    batch_of = {item: number for number, batch in enumerate(batches) for item in batch.tolist()}
    assert sorted(np.concatenate(batches)) == list(range(20))
    assert all(batch_of[one] == batch_of[other] for one, other in pairs)


def test_a_broadcast_value_that_was_changed_is_not_unpickled(tmp_path):
    sent = pickle.dumps(Broadcast({"rules": 1}, tmp_path))
    (file,) = tmp_path.iterdir()
    original = file.read_bytes()
    file.write_bytes(pickle.dumps({"rules": 2}))
    with pytest.raises(ReconcileError, match="changed during the run"):
        pickle.loads(sent)
    file.write_bytes(original)
    assert pickle.loads(sent).value == {"rules": 1}


def test_two_blank_agents_that_are_just_alike_keep_their_places_whatever_their_labels(outputs):
    def written(first, second):
        parts = (
            f""":{part} a bf:Work ; bf:title [ bf:mainTitle "Tides" ] ; bf:contribution [ bf:agent _:{agent} ] .
            _:{agent} a bf:Person ; rdfs:label "Marlowe, Edda, 1901-1980" . :whole bf:hasPart :{part} ."""
            for part, agent in (("one", first), ("two", second))
        )
        whole = """:whole a bf:Work ; bf:title [ bf:mainTitle "Sea pieces" ] ;
            bf:adminMetadata [ bf:identifiedBy [ a bf:Local ; rdf:value "1" ] ] ."""
        Path("in.ttl").write_text(PREFIXES + whole + "".join(parts))
        return outputs(first, "in.ttl", "--no-merge-works")[0]

    assert written("a", "b") == written("b", "a")
