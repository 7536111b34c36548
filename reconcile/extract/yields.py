"""What a worker makes of a lot: its mentions, packed, and what other lots must know."""

from collections import Counter
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from clustering.frozen import changed
from clustering.records import Identifier, Kind
from reconcile.extract.assembly import Assembly
from reconcile.extract.headings import Headings, Use
from reconcile.extract.lot import Lot, Stock
from reconcile.extract.numbers import base_of
from reconcile.extract.ordering import sort_key
from reconcile.model.arrays import Numbers, text_array
from reconcile.model.mentions import Mention
from reconcile.store.run_tables import KINDS, node_digests
from reconcile.store.table import decoder, encode_rows

Heard = Sequence[tuple[int, bytes]]
"""Nodes by number, each with a `Use` that another lot packed."""


class Made(NamedTuple):
    mentions: pa.Array
    keys: pa.Array
    kinds: Numbers
    digests: NDArray[np.bytes_]
    bases: Counter[str]


class Yield(NamedTuple):
    made: Made
    uses: pa.Array
    """One for each node that it borrowed."""
    persons: set[tuple[str, ...]]
    """The identifiers of its agents."""
    identifiers: set[tuple[str, ...]]
    """Those of its works."""


def assemble(
    stock: Stock, nodes: Numbers, shapes: Numbers, common: Numbers, persons: Set[Identifier], heard: Heard
) -> Yield:
    lot = Lot(stock, nodes, shapes)
    borrowed = [lot.nodes[number] for number in common.tolist()]
    assembly = Assembly(lot, persons, set(borrowed), _uses(lot, heard))
    own = {*lot.described["agent"], *lot.described["concept"]}.difference(borrowed)
    return Yield(
        _made(
            [*assembly.mentions(), *assembly.headings.mentions(filter(own.__contains__, lot.nodes.values()))],
            stock.renamed,
        ),
        encode_rows(map(assembly.headings.use_of, borrowed)),
        set(map(tuple, assembly.persons)),
        set(map(tuple, assembly.identifiers)),
    )


def assemble_common(stock: Stock, nodes: Numbers, shapes: Numbers, heard: Heard) -> Made:
    """The headings that several lots use."""
    lot = Lot(stock, nodes, shapes)
    headings = Headings(lot)
    for node, use in _uses(lot, heard):
        headings.uses[node].append(use)
    return _made(list(headings.mentions(lot.nodes.values())), stock.renamed)


def _uses(lot: Lot, heard: Heard) -> list[tuple[str, Use]]:
    return [(lot.nodes[number], decoder(Use)(use)) for number, use in heard]


def _made(mentions: Sequence[Mention], renamed: Mapping[str, str]) -> Made:
    if renamed:
        mentions = [changed(one, renamed_from=renamed[one.node]) if one.node in renamed else one for one in mentions]
    return Made(
        encode_rows(mentions),
        text_array(map(sort_key, mentions)),
        np.array([KINDS.index(mention.record.kind) for mention in mentions], np.int8),
        node_digests(mention.node for mention in mentions),
        Counter(base_of(mention.node) for mention in mentions if mention.record.kind in (Kind.INSTANCE, Kind.WORK)),
    )
