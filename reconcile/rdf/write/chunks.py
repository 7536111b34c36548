"""Keeps a graph on disk in slabs of numbered terms, and finds the trees of blank nodes that lie whole in one slab.

Nearly all do, since files list a record's statements together. Such a tree is nested by indexing arrays, which is many
times cheaper than joining on labels. What remains is left to the joins in `layout`, with the same result.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reconcile.model.arrays import Flags, Numbers, bounds, flags, number_array, numbers, offsets_of, spans, take
from reconcile.rdf.terms import term

# Deeper nodes are written under a label, since parsers that recurse have limits too.
DEEPEST_NESTING = 40

_REPLACED = term("dcterms:isReplacedBy")
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Slab(NamedTuple):
    folder: Path
    number: int

    def path(self, name: str) -> str:
        return str(self.folder / f"{self.number}.{name}")


class Rows(NamedTuple):
    """Statements by the numbers of their terms."""

    terms: pa.Array
    p: Numbers
    o: Numbers
    nested: Flags
    """Whether the object is a blank node that is written in its place."""
    above: Numbers
    """The row whose object is this one's blank subject; or `~n` for a statement about the nth subject."""


def store(slab: Slab, batch: pa.RecordBatch) -> pa.Table:
    """Write the columns s, p, o and g. Return each blank node's `term` in the slab, with a `mark` of its label."""
    encoded = pa.chunked_array(batch.columns).dictionary_encode()
    terms = encoded.chunk(0).dictionary.cast(pa.large_string())
    _save(slab.path("terms"), terms)
    np.save(slab.path("quads.npy"), np.stack([numbers(column.indices) for column in encoded.chunks]))
    blank = np.flatnonzero(_is_blank(terms))
    columns = {"mark": _marks(take(terms, blank)), "slab": np.full(len(blank), slab.number), "term": blank}
    return pa.table({name: number_array(values) for name, values in columns.items()})


def find_trees(slab: Slab, shared: Numbers) -> tuple[pa.Table, pa.Table]:
    """The named subjects, each with a run of rows that holds its whole trees; and the statements of all other trees.

    `shared` lists the blank nodes that other slabs may have too.
    """
    terms = _load(slab.path("terms"))
    s, p, o, g = quads = np.load(slab.path("quads.npy"))
    blank, own = _is_blank(terms), np.arange(len(s))
    referrer = np.zeros(len(terms), np.int64)
    referrer[o] = own
    once = blank & (np.bincount(o, minlength=len(terms)) == 1)
    once[shared] = once[g] = once[s[g[referrer[s]] != g]] = False
    top, depth = np.where(once[s], referrer[s], own), once[s].astype(np.int64)
    # Each round climbs twice as far. Only a ring of blank nodes needs them all.
    for _ in range(len(s).bit_length()):
        if not once[s[top]].any():
            break
        depth, top = depth + depth[top], top[top]
    tangled = np.zeros(len(s), bool)
    tangled[top[blank[s[top]] | blank[g] | (blank[o] & ~once[o]) | (depth >= DEEPEST_NESTING)]] = True
    tangled = tangled[top]
    rest = pa.table({name: take(terms, column[tangled]) for name, column in zip("spog", quads, strict=True)})

    subject = (g.astype(np.int64) * len(terms) + s)[top]
    order = own[~tangled][np.argsort(subject[~tangled], kind="stable")]
    first = np.flatnonzero(np.diff(subject[order], prepend=-1))
    place = np.zeros(len(s), np.int64)
    place[order] = np.arange(len(order))
    # A row names the one above it by their distance, which holds wherever the run is copied.
    step = np.where(once[s], place[referrer[s]] - place, 0)
    np.save(slab.path("trees.npy"), np.stack([p, o, step.astype(p.dtype)], axis=1)[order])
    Path(slab.path("quads.npy")).unlink()
    replaced = (flags(pc.starts_with(terms, _REPLACED))[p] & ~once[s])[order]
    runs = {
        "g": take(terms, g[top[order[first]]]),
        "s": take(terms, s[top[order[first]]]),
        "replaced": number_array(np.logical_or.reduceat(replaced, first)).cast(pa.bool_()),
        "slab": number_array(np.full(len(first), slab.number)),
        "first": number_array(first),
        "size": number_array(np.diff(first, append=len(order))),
    }
    return pa.table(runs), rest


def read_runs(slab: Slab, first: Numbers, sizes: Numbers, subjects: Numbers) -> Rows:
    """These runs, one after another. `subjects` numbers the subject of each."""
    rows = np.load(slab.path("trees.npy"), "r")[spans(first, sizes)]
    used, numbered = np.unique(rows[:, :2].ravel(), return_inverse=True)
    step = rows[:, 2]
    above = np.where(step, np.arange(len(rows)) + step, ~np.repeat(subjects, sizes))
    terms = take(_load(slab.path("terms")), used)
    return Rows(terms, numbered[::2], numbered[1::2], _is_blank(terms)[numbered[1::2]], above)


def joined(pieces: list[Rows]) -> Rows:
    """One after another. A term may then have several numbers."""
    terms = offsets_of(np.array([len(piece.terms) for piece in pieces])).tolist()
    rows = offsets_of(np.array([len(piece.p) for piece in pieces])).tolist()
    return Rows(
        pa.concat_arrays([piece.terms for piece in pieces]),
        np.concatenate([piece.p + at for piece, at in zip(pieces, terms, strict=False)]),
        np.concatenate([piece.o + at for piece, at in zip(pieces, terms, strict=False)]),
        np.concatenate([piece.nested for piece in pieces]),
        np.concatenate([piece.above + at * (piece.above >= 0) for piece, at in zip(pieces, rows, strict=False)]),
    )


def _is_blank(terms: pa.Array) -> Flags:
    return flags(pc.starts_with(terms, "_:"))


def _marks(labels: pa.Array) -> Numbers:
    """A number from the last sixteen bytes of each. Two labels with one mark only take the slower way."""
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
