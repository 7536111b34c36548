"""Whatever a dump holds, it is indexed, skipped or refused with a message."""

import json
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clustering.errors import InputError
from clustering.records import Concept, Heading, Kind, Title, Work
from sources.formats.nodes import RdfNode
from sources.index import IndexSource, dumps
from sources.index.batches import make_batch
from sources.index.building import build_index
from sources.index.packing import PHRASES, unpack
from sources.index.parts import DumpPart
from tests.sources.index import samples
from tests.sources.index.samples import agent, block, graph_line, indexed, lc_uri, lccn, mads_line, write

FILES = [
    mads_line(1, "Quill, Ada, 1901-", variants=["Quill, A."]) + samples.HUB,
    block(1, "Quill, Ada") + block(2, "Reed, Bo"),
    *(samples.WIKIDATA, samples.VIAF_CLUSTERS, samples.VIAF_LINKS, samples.ISNI_XML, samples.ISNI_JSON),
    *(samples.SKOS, samples.TABLE),
]
NOISE = st.sampled_from([b"", b"\n", b'"', b"\xff", b"\0", b"\\ud800", b"[" * 3000, b"<a>", b",", b"-", b"9" * 30])
TEXT = st.text("aB ,.-()'$t19?é周\0", max_size=20)
IDS = st.sampled_from([lc_uri(lccn(1)), lc_uri("sh99990001"), samples.HUB_URI, "_:a", "_:b"])
CLASSES = st.sampled_from(["bf:Hub", "madsrdf:NameTitle", "madsrdf:PersonalName", "madsrdf:DeprecatedAuthority", "x"])
TERM = (
    TEXT | TEXT.map("1001 $a".__add__) | st.fixed_dictionaries({"@id": IDS}) | st.fixed_dictionaries({"@value": TEXT})
)
VALUES = TERM | st.lists(TERM, max_size=2) | st.fixed_dictionaries({"@list": st.lists(TERM, max_size=2)})
PROPERTIES = st.dictionaries(st.sampled_from(RdfNode.__struct_encode_fields__[2:]), VALUES, max_size=6)


@settings(max_examples=40)
@pytest.mark.parametrize("content", FILES, ids=range(len(FILES)))
@given(edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), NOISE), min_size=1, max_size=3))
def test_a_damaged_file_never_crashes_the_build(content, edits):
    damaged = bytearray(content.encode())
    for share, length, noise in edits:
        start = int(share * len(damaged))
        damaged[start : start + length] = noise
    target = Path("fuzzed.idx")
    target.unlink(missing_ok=True)
    try:
        build_index([write(bytes(damaged))], target)
    except InputError:
        assert not target.exists()
    else:
        with closing(IndexSource(target)) as source:
            assert source.store.files()[0].records > 0


@settings(max_examples=150)
@given(st.lists(st.tuples(IDS, CLASSES, TEXT, PROPERTIES), min_size=1, max_size=3))
def test_any_shape_of_record_is_read_and_stored_exactly(described):
    nodes = [{"@id": id, "@type": type, "skos:prefLabel": label, **said} for id, type, label, said in described]
    found = list(dumps.lc_json_lines(DumpPart(1, graph_line(nodes[0]["@id"], *nodes).encode())))
    assert [unpack(packed, PHRASES) for _, packed in make_batch(PHRASES, found).records] == found


@settings(max_examples=150)
@given(
    st.sampled_from(["P31", "P244", "P569", "P742", "P50", "P1476"]),
    st.recursive(
        st.none() | st.integers() | TEXT,
        lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["id", "time", "text"]), inner),
        max_leaves=3,
    ),
    st.sampled_from(["Q5", "Q7725634"]),
)
def test_a_wikidata_claim_of_any_shape_is_read_or_skipped(name, value, type):
    line = json.dumps(samples.wikidata_item(1, "Ada", **{"P31": {"id": type}, name: value}))
    batch = make_batch(PHRASES, dumps.wikidata_lines(DumpPart(1, line.encode())))
    labels = [unpack(packed, PHRASES).label for _, packed in batch.records]
    # An item whose class (P31) is unknown is neither an agent nor a work, and is passed over in silence.
    may_be_absent = batch.skipped or name == "P31"
    assert labels == ["Ada"] or (may_be_absent and not labels)


@settings(max_examples=60)
@given(TEXT.filter(lambda text: any(map(str.isalpha, text))))
def test_any_heading_finds_itself(label):
    label = label.strip()
    kinds = (1, "PersonalName"), (2, "CorporateName"), ("sh99990001", "Topic")
    with indexed("".join(mads_line(token, label, type) for token, type in kinds)) as source:
        sought = [agent(label), agent(label, Kind.ORGANIZATION), Concept(Kind.SUBJECT, "lcsh", (Heading(label),))]
        assert all(answer.candidates for answer in source.search(sought))
        assert not source.search([Work(Kind.HUB, titles=(Title(label),))])[0].candidates
