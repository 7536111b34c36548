"""Splits a batch of N-Quads lines into four columns of terms, checking each distinct term once."""

from array import array
from hashlib import blake2b

import pyarrow as pa
import pyarrow.compute as pc
from pyoxigraph import RdfFormat, parse, serialize

from sources.files.rdf_repairs import is_valid_blank_label, is_valid_term, repair_quad

SCHEMA = pa.schema([(column, pa.string()) for column in "spog"])

# The last word of a literal holds its closing quote, so a last word without one is a graph's name.
_GRAPH = r' [^ "]+$'
_SURELY_VALID = r'^(?:_:\w+|<https?://[\w.-]+/[\w./:=?&-]*(?:#[\w.-]*)?>|"[^"]*"|)$'
_SMALL_BATCH = 100_000


class UnsplittableLine(Exception):
    """A term is so far from valid that its line cannot be split. It must be repaired before it is written."""


def table_of(lines: bytes, scope: bytes, graphs: bool) -> pa.Table:
    """Return the lines as a table of valid terms, with blank nodes under short labels that no other `scope` gives."""
    try:
        return _split(lines, scope, graphs)
    except UnsplittableLine:
        # Repair is slow, so close in on the lines that need it.
        if len(lines) > _SMALL_BATCH and (middle := lines.find(b"\n", len(lines) // 2, -1) + 1):
            return pa.concat_tables(table_of(half, scope, graphs) for half in (lines[:middle], lines[middle:]))
        try:
            quads = map(repair_quad, parse(lines, RdfFormat.N_QUADS, lenient=True))
            return _split(serialize(quads, format=RdfFormat.N_QUADS) or b"", scope, graphs)
        except SyntaxError:
            raise UnsplittableLine from None


def _split(text: bytes, scope: bytes, graphs: bool) -> pa.Table:
    # The converter repeats what it says of each language and vocabulary in every record: a fifth of its output.
    lines = _cut(text, b" .\n").unique()
    fields = pc.split_pattern(lines, " ", max_splits=2)
    if len(fields.values) != 3 * len(lines):
        raise UnsplittableLine
    subjects, predicates, values = (pc.list_slice(fields, index, index + 1).flatten() for index in range(3))
    names = _cut(b"\n" * len(lines), b"\n")
    if graphs and pc.any(pc.match_substring_regex(values, _GRAPH)).as_py():
        names = _checked(pc.replace_substring_regex(values, r'^(?:.* ([^ "]+)|.*)$', r"\1"), scope)
        values = pc.replace_substring_regex(values, _GRAPH, "")
    nodes = _checked(pa.concat_arrays([subjects, values]), scope)
    columns = [nodes[: len(lines)], _checked(predicates, scope), nodes[len(lines) :]]
    return pa.Table.from_arrays([*columns, names], schema=SCHEMA)


def _checked(terms: pa.Array, scope: bytes) -> pa.Array:
    """Return the terms with new blank node labels. Raise `UnsplittableLine` if any is not valid."""
    encoded = terms.dictionary_encode()
    distinct = encoded.dictionary
    blank = pc.starts_with(distinct, "_:")
    doubtful = distinct.filter(pc.invert(pc.match_substring_regex(distinct, _SURELY_VALID))).to_pylist()
    labels = distinct.filter(blank).to_pylist()
    if not all(is_valid_term(term) or is_valid_blank_label(term) for term in doubtful):
        raise UnsplittableLine
    if not labels:
        return terms
    # A digest needs no table of the labels met so far. At 72 bits, ten million nodes collide once in 10^8 files.
    short = "".join([f"_:b{blake2b(scope + label.encode(), digest_size=9).hexdigest()}\n" for label in labels])
    return pc.replace_with_mask(distinct, blank, _cut(short.encode(), b"\n")).take(encoded.indices)


def _cut(text: bytes, ending: bytes) -> pa.Array:
    """Return the pieces of a text that end in `ending`."""
    # `pyarrow.array` would import pandas, which takes longer than reading a small file.
    offsets = pa.py_buffer(array("i", [0, len(text)]))
    whole = pa.Array.from_buffers(pa.string(), 1, [None, offsets, pa.py_buffer(text)])
    return pc.split_pattern(whole, ending).flatten()[:-1]
