"""The work that a worker does on one batch of nodes: making their mentions, and noting what other batches must know."""

from collections import Counter
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from clustering.frozen import changed
from clustering.records import Identifier, Kind
from reconcile.extract.assembly import Assembly, CitedWork
from reconcile.extract.batch import DescribedBatch, ExtractContext
from reconcile.extract.division import NodeBatch
from reconcile.extract.headings import HeadingEvidence, Headings
from reconcile.extract.numbers import base_of
from reconcile.extract.ordering import sort_key
from reconcile.model.arrays import Numbers, text_array
from reconcile.model.mentions import Mention
from reconcile.store.run_tables import KINDS, node_digests
from reconcile.store.table import decoder, encode_rows

EncodedEvidence = Sequence[tuple[int, bytes]]
"""Nodes by number, each with the `HeadingEvidence` of a batch that borrowed it."""


class EncodedMentions(NamedTuple):
    """Mentions as a worker returns them, with what the main process needs to sort and index them without decoding."""

    rows: pa.Array
    sort_keys: pa.Array
    kinds: Numbers
    digests: NDArray[np.bytes_]
    bases: Counter[str]
    """How many of the records' URIs begin with each base."""


class ExtractedBatch(NamedTuple):
    """The result of one batch of Works."""

    mentions: EncodedMentions
    evidence: pa.Array
    """A row for each node that it borrowed."""
    agent_identifiers: set[Identifier]
    work_identifiers: set[Identifier]


def read_much_cited(context: ExtractContext, batch: NodeBatch, shapes: Numbers) -> tuple[pa.Array, set[Identifier]]:
    """Return a `CitedWork` for each of a batch's much-cited works, and the identifiers of their agents."""
    described = DescribedBatch(context, batch.nodes, shapes)
    assembly = Assembly(described, set(), (), ())
    lent = (assembly.to_lend(described.nodes[number]) for number in batch.much_cited.tolist())
    return encode_rows(lent), assembly.agent_identifiers


def extract_works(
    context: ExtractContext, batch: NodeBatch, shapes: Numbers, authors: Set[Identifier], lent: Mapping[int, bytes],
    evidence: EncodedEvidence,
) -> ExtractedBatch:  # fmt: skip
    """Make the mentions of some Works, of their Instances, and of the headings that no other batch uses.

    `authors` are identifiers that agents have in other batches, and which no work may therefore keep. `lent` has each
    `CitedWork` that the batch borrows, by its node's number.
    """
    described = DescribedBatch(context, batch.nodes, shapes)
    cited = {number: decoder(CitedWork)(row) for number, row in lent.items()}
    borrowed = [described.nodes.get(number) or cited[number].node for number in batch.borrowed.tolist()]
    assembly = Assembly(described, authors, list(cited.values()), _decode(described, evidence))
    own_headings = {*described.described["agent"], *described.described["concept"]}.difference(borrowed)
    headings = assembly.headings.mentions(node for node in described.nodes.values() if node in own_headings)
    return ExtractedBatch(
        _encode([*assembly.mentions(), *headings], context.renamed),
        encode_rows(map(assembly.headings.evidence_about, borrowed)),
        assembly.agent_identifiers,
        assembly.work_identifiers,
    )


def extract_shared_headings(
    context: ExtractContext, nodes: Numbers, shapes: Numbers, evidence: EncodedEvidence
) -> EncodedMentions:
    """Make the mentions of headings that several batches use, with the evidence of all."""
    described = DescribedBatch(context, nodes, shapes)
    headings = Headings(described)
    for node, use in _decode(described, evidence):
        headings.uses[node].append(use)
    return _encode(list(headings.mentions(described.nodes.values())), context.renamed)


def _decode(described: DescribedBatch, evidence: EncodedEvidence) -> list[tuple[str, HeadingEvidence]]:
    return [(described.nodes[number], decoder(HeadingEvidence)(row)) for number, row in evidence]


def _encode(mentions: Sequence[Mention], renamed: Mapping[str, str]) -> EncodedMentions:
    if renamed:
        mentions = [changed(mention, renamed_from=renamed.get(mention.node, "")) for mention in mentions]
    return EncodedMentions(
        encode_rows(mentions),
        text_array(map(sort_key, mentions)),
        np.array([KINDS.index(mention.record.kind) for mention in mentions], np.int8),
        node_digests(mention.node for mention in mentions),
        Counter(base_of(mention.node) for mention in mentions if mention.record.kind in (Kind.INSTANCE, Kind.WORK)),
    )
