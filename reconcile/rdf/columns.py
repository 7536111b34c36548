"""Turns a batch of parsed quads into four columns of terms, checking each distinct term once."""

from array import array
from collections.abc import Sequence
from hashlib import blake2b

import pyarrow as pa
import pyarrow.compute as pc
from pyoxigraph import DefaultGraph, Quad, RdfFormat, serialize

from sources.files.rdf_repairs import is_valid_label, is_valid_term, repair_quad

SCHEMA = pa.schema([(column, pa.string()) for column in "spog"])


class _NeedsRepair(Exception):
    pass


def statements_of(quads: Sequence[Quad]) -> tuple[bytes, list[str] | None]:
    """The quads as N-Triples, and the graph of each if any is named."""
    try:
        return serialize(quads, format=RdfFormat.N_TRIPLES) or b"", None
    except (ValueError, OSError):
        graphs = ["" if isinstance(quad.graph_name, DefaultGraph) else str(quad.graph_name) for quad in quads]
        return serialize([quad.triple for quad in quads], format=RdfFormat.N_TRIPLES) or b"", graphs


def table_of(quads: Sequence[Quad], statements: tuple[bytes, list[str] | None], scope: bytes) -> pa.Table:
    """Valid terms, with blank nodes under short labels that no other `scope` gives."""
    try:
        return _split(len(quads), *statements, scope)
    except _NeedsRepair:
        return _split(len(quads), *statements_of([repair_quad(quad) for quad in quads]), scope)


def _split(count: int, text: bytes, graphs: list[str] | None, scope: bytes) -> pa.Table:
    lines = _lines(text, b" .\n")
    fields = pc.split_pattern(lines, " ", max_splits=2).flatten()
    if len(lines) != count or len(fields) != 3 * count:
        raise _NeedsRepair
    terms = _checked(fields, scope)
    names = _checked(_strings(graphs), scope) if graphs else _lines(b"\n" * count, b"\n")
    rows = pa.FixedSizeListArray.from_arrays(terms.indices, 3)
    columns = [terms.dictionary.take(pc.list_slice(rows, at, at + 1).flatten()) for at in range(3)]
    return pa.Table.from_arrays([*columns, names.cast(pa.string())], schema=SCHEMA)


def _checked(terms: pa.Array, scope: bytes) -> pa.DictionaryArray:
    encoded = terms.dictionary_encode()
    distinct = encoded.dictionary
    blank = pc.starts_with(distinct, "_:")
    plain = pc.and_not(pc.ends_with(distinct, '"'), pc.match_substring(distinct, '"@'))
    others = distinct.filter(pc.invert(pc.or_(blank, plain))).to_pylist()
    labels = distinct.filter(blank).to_pylist()
    if not all(map(is_valid_term, filter(None, others))) or not all(map(is_valid_label, labels)):
        raise _NeedsRepair
    # A digest needs no table of the labels met so far. At 72 bits, ten million nodes collide once in 10^8 files.
    short = [f"_:b{blake2b(scope + label.encode(), digest_size=9).hexdigest()}" for label in labels]
    return pa.DictionaryArray.from_arrays(encoded.indices, pc.replace_with_mask(distinct, blank, _strings(short)))


def _strings(texts: list[str]) -> pa.Array:
    # `pyarrow.array` would import pandas, which takes longer than reading a small file.
    strings = _lines("\n".join([*texts, ""]).encode(), b"\n")
    if len(strings) != len(texts):
        raise _NeedsRepair
    return strings


def _lines(text: bytes, ending: bytes) -> pa.Array:
    offsets = pa.py_buffer(array("i", [0, len(text)]))
    whole = pa.Array.from_buffers(pa.string(), 1, [None, offsets, pa.py_buffer(text)])
    return pc.split_pattern(whole, ending).flatten()[:-1]
