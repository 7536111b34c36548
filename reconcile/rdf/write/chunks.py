"""Stores a graph on disk in chunks of numbered terms, and finds the trees of blank nodes that lie whole in one chunk.

Nearly all do, since files list a record's statements together. Such a tree is nested by indexing arrays, which is many
times cheaper than joining on labels. What remains is left to the joins in `layout`, with the same result.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reconcile.model.arrays import (
    Flags,
    Numbers,
    bounds,
    flags,
    number_array,
    numbers,
    offsets_of,
    spans,
    take,
    text_array,
)
from reconcile.rdf import changes
from reconcile.rdf.terms import term

# Deeper nodes are written under a label, since parsers that recurse have limits too.
DEEPEST_NESTING = 40

# Subjects that have one of these are provenance, and are written last.
OF_PROVENANCE = (term("dcterms:isReplacedBy"), *changes.KINDS, changes.FORMAT)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Chunk(NamedTuple):
    """Some consecutive quads on disk."""

    folder: Path
    number: int

    def path(self, name: str) -> str:
        return str(self.folder / f"{self.number}.{name}")


class NumberedRows(NamedTuple):
    """Statements by the numbers of their terms."""

    terms: pa.Array
    p: Numbers
    o: Numbers
    nested: Flags
    """Whether the object is a blank node that is written in its place."""
    above: Numbers
    """The row whose object is this one's blank subject; or `~n` for a statement about the nth subject."""


def store(chunk: Chunk, batch: pa.RecordBatch) -> pa.Table:
    """Write the columns s, p, o and g. Return each blank node's number in the chunk (`term`), with a hash (`mark`)."""
    encoded = pa.chunked_array(batch.columns).dictionary_encode()
    terms = encoded.chunk(0).dictionary.cast(pa.large_string())
    _save(chunk.path("terms"), terms)
    np.save(chunk.path("quads.npy"), np.stack([numbers(column.indices) for column in encoded.chunks]))
    blank = np.flatnonzero(_is_blank(terms))
    columns = {"mark": _hashes(take(terms, blank)), "chunk": np.full(len(blank), chunk.number), "term": blank}
    return pa.table({name: number_array(values) for name, values in columns.items()})


def find_trees(chunk: Chunk, shared: Numbers) -> tuple[pa.Table, pa.Table]:
    """Return the named subjects, each with a run of rows that holds its whole trees; and all other statements.

    `shared` lists the blank nodes that other chunks may have too.
    """
    terms = _load(chunk.path("terms"))
    s, p, o, g = quads = np.load(chunk.path("quads.npy"))
    blank = _is_blank(terms)
    referrer, nestable = _referrers(quads, blank, shared)
    top, depth = _top_rows(s, referrer, nestable)
    # A tree is left to the joins if any statement in it has a blank node that needs a label, or lies too deep.
    is_left = np.zeros(len(s), bool)
    is_left[top[blank[s[top]] | blank[g] | (blank[o] & ~nestable[o]) | (depth >= DEEPEST_NESTING)]] = True
    is_left = is_left[top]
    rest = pa.table({name: take(terms, column[is_left]) for name, column in zip("spog", quads, strict=True)})

    # The other rows are sorted by graph and top subject, so that each subject's rows form one run.
    subject = (g.astype(np.int64) * len(terms) + s)[top]
    order = np.flatnonzero(~is_left)[np.argsort(subject[~is_left], kind="stable")]
    first = np.flatnonzero(np.diff(subject[order], prepend=-1))
    position = np.zeros(len(s), np.int64)
    position[order] = np.arange(len(order))
    # A row names the one above it by their distance, which holds wherever the run is copied.
    step = np.where(nestable[s], position[referrer[s]] - position, 0)
    np.save(chunk.path("trees.npy"), np.stack([p, o, step.astype(p.dtype)], axis=1)[order])
    Path(chunk.path("quads.npy")).unlink()

    replaced = (flags(pc.is_in(terms, text_array(OF_PROVENANCE)))[p] & ~nestable[s])[order]
    runs = {
        "g": take(terms, g[top[order[first]]]),
        "s": take(terms, s[top[order[first]]]),
        "replaced": number_array(np.logical_or.reduceat(replaced, first)).cast(pa.bool_()),
        "chunk": number_array(np.full(len(first), chunk.number)),
        "first": number_array(first),
        "size": number_array(np.diff(first, append=len(order))),
    }
    return pa.table(runs), rest


def _referrers(quads: Numbers, blank: Flags, shared: Numbers) -> tuple[Numbers, Flags]:
    """Return, for each term, a row that has it as its object, and whether it is a blank node to nest in that row."""
    s, _, o, g = quads
    referrer = np.zeros(len(blank), np.int64)
    referrer[o] = np.arange(len(s))
    nestable = blank & (np.bincount(o, minlength=len(blank)) == 1)
    nestable[shared] = nestable[g] = nestable[s[g[referrer[s]] != g]] = False
    return referrer, nestable


def _top_rows(s: Numbers, referrer: Numbers, nestable: Flags) -> tuple[Numbers, Numbers]:
    """Return, for each row, the row at the top of its tree, and how far below that it is."""
    top, depth = np.where(nestable[s], referrer[s], np.arange(len(s))), nestable[s].astype(np.int64)
    # Each round climbs twice as far. Only a ring of blank nodes needs them all.
    for _ in range(len(s).bit_length()):
        if not nestable[s[top]].any():
            break
        depth, top = depth + depth[top], top[top]
    return top, depth


def read_runs(chunk: Chunk, first: Numbers, sizes: Numbers, subjects: Numbers) -> NumberedRows:
    """Return the rows of some runs, one after another. `subjects` numbers the subject of each run."""
    rows = np.load(chunk.path("trees.npy"), "r")[spans(first, sizes)]
    used, numbered = np.unique(rows[:, :2].ravel(), return_inverse=True)
    step = rows[:, 2]
    above = np.where(step, np.arange(len(rows)) + step, ~np.repeat(subjects, sizes))
    terms = take(_load(chunk.path("terms")), used)
    return NumberedRows(terms, numbered[::2], numbered[1::2], _is_blank(terms)[numbered[1::2]], above)


def joined(pieces: list[NumberedRows]) -> NumberedRows:
    """Return several pieces as one. A term may then have several numbers."""
    terms = offsets_of(np.array([len(piece.terms) for piece in pieces])).tolist()
    rows = offsets_of(np.array([len(piece.p) for piece in pieces])).tolist()
    return NumberedRows(
        pa.concat_arrays([piece.terms for piece in pieces]),
        np.concatenate([piece.p + offset for piece, offset in zip(pieces, terms, strict=False)]),
        np.concatenate([piece.o + offset for piece, offset in zip(pieces, terms, strict=False)]),
        np.concatenate([piece.nested for piece in pieces]),
        np.concatenate(
            [piece.above + offset * (piece.above >= 0) for piece, offset in zip(pieces, rows, strict=False)]
        ),
    )


def _is_blank(terms: pa.Array) -> Flags:
    return flags(pc.starts_with(terms, "_:"))


def _hashes(labels: pa.Array) -> Numbers:
    """Return a hash of the last sixteen bytes of each label. Two labels with one hash only take the slower way."""
    if not len(labels):
        return np.zeros(0, np.int64)
    padded = pc.ascii_lpad(labels, 16)
    data = padded.buffers()[2]
    words = np.ndarray(len(data) - 7, np.uint64, data, strides=(1,))
    ends = bounds(padded)[1:]
    earlier = words[ends - 16] * _MIXER
    marks: Numbers = ((earlier ^ (earlier >> 32)) * _MIXER + words[ends - 8]).view(np.int64)
    return marks


def _save(path: str, terms: pa.Array) -> None:
    table = pa.table({"term": terms})
    with Path(path).open("wb") as file, pa.ipc.new_file(file, table.schema) as writer:
        writer.write_table(table)


def _load(path: str) -> pa.Array:
    return pa.ipc.open_file(pa.memory_map(path)).get_batch(0).column(0)
