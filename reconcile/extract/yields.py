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
from reconcile.mentions import Mention
from reconcile.rdf.arrays import Numbers, text_array
from reconcile.shelves import Packed, Shelf
from reconcile.tables import KINDS, node_digests


class Made(NamedTuple):
    mentions: Packed
    keys: pa.Array
    kinds: Numbers
    digests: NDArray[np.bytes_]
    bases: Counter[str]


class Yield(NamedTuple):
    made: Made
    uses: Packed
    """One for each common heading."""
    persons: set[tuple[str, ...]]
    """The identifiers of its agents."""
    identifiers: set[tuple[str, ...]]
    """Those of its works."""


def assemble(stock: Stock, nodes: Numbers, shapes: Numbers, common: Numbers, persons: Set[Identifier]) -> Yield:
    lot = Lot(stock, nodes, shapes)
    assembly, lent = Assembly(lot, persons), set(common.tolist())
    own = [node for shape in ("agent", "concept") for node in lot.described[shape] if lot.numbers[node] not in lent]
    return Yield(
        _made([*assembly.mentions(), *assembly.headings.mentions(own)], stock.renamed),
        Packed.of(assembly.headings.use_of(node) for node, number in lot.numbers.items() if number in lent),
        set(map(tuple, assembly.persons)),
        set(map(tuple, assembly.identifiers)),
    )


def assemble_common(
    stock: Stock, nodes: Numbers, shapes: Numbers, uses: Shelf[Use], rows: Numbers, of: Numbers
) -> Made:
    """The headings that several lots use. Each of the `rows` of `uses` is `of` one of them."""
    lot = Lot(stock, nodes, shapes)
    headings, named = Headings(lot), {number: node for node, number in lot.numbers.items()}
    for number, use in zip(of.tolist(), uses.take(rows), strict=True):
        headings.uses[named[number]].append(use)
    return _made(list(headings.mentions(lot.numbers)), stock.renamed)


def _made(mentions: Sequence[Mention], renamed: Mapping[str, str]) -> Made:
    if renamed:
        mentions = [changed(one, renamed_from=renamed[one.node]) if one.node in renamed else one for one in mentions]
    return Made(
        Packed.of(mentions),
        text_array(map(sort_key, mentions)),
        np.array([KINDS.index(mention.record.kind) for mention in mentions], np.int8),
        node_digests(mention.node for mention in mentions),
        Counter(base_of(mention.node) for mention in mentions if mention.record.kind in (Kind.INSTANCE, Kind.WORK)),
    )
