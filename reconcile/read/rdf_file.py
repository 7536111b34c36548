"""Reads one BIBFRAME file into a Parquet table of quads, kept under the hash of its content."""

import hashlib
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from pyoxigraph import Quad, RdfFormat, serialize

from clustering.errors import InputError
from reconcile.model.wording import counted
from reconcile.parallel.executors import in_order
from reconcile.rdf.syntax import Syntax
from reconcile.rdf.terms import PREFIXES, value
from reconcile.read.columns import SCHEMA, UnsplittableLine, table_of
from sources.files.checksums import checksummed, is_intact
from sources.files.decoding import repair_text
from sources.files.opening import content_digest
from sources.files.rdf import open_rdf, parse_rdf

# Part of each table's name, so that no release meets another's tables.
FORMAT_VERSION = 2
BATCH_SIZE = 20_000

_WITH_GRAPHS = {Syntax.TURTLE: Syntax.TRIG, Syntax.N_TRIPLES: Syntax.N_QUADS}
_BIBFRAME = f"<{PREFIXES['bf']}"
_LOOK_ALIKES = {
    "<http://bibframe.org/vocab/": "this is BIBFRAME 1.0 (bibframe.org/vocab), which was retired in 2016. "
    "Convert the MARC records again with `bf-reconcile convert`",
    "<https://id.loc.gov/ontologies/bibframe/": "its BIBFRAME namespace begins with https, which makes it another "
    f"vocabulary. Change it to {PREFIXES['bf']}",
    "<http://bibfra.me/": "this is BIBFRAME Lite (bibfra.me), another vocabulary. Export it as BIBFRAME 2",
    "<https://id.kb.se/vocab/": "this is Libris's own vocabulary (KBV), not BIBFRAME. Export it as BIBFRAME 2 or MARC",
}


@dataclass(frozen=True)
class QuadFile:
    """A table with the columns s, p, o and g. Its blank nodes share no label with those of other content."""

    path: Path
    syntax: Syntax
    count: int
    named_graphs: bool
    remarks: tuple[str, ...] = ()
    """What the user should know of its text."""


def read_file(
    path: Path, name: str, folder: Path, context: Path | None = None, encoding: str | None = None
) -> QuadFile:
    """Return a file's quads, parsed now unless `folder` has them from an earlier run. Messages call it `name`."""
    with open_rdf(path, name, context, encoding) as raw:
        key = content_digest(path) + (content_digest(context) if context else "") + (encoding or "")
        digest = hashlib.sha256(key.encode()).hexdigest()[:32]
        table = folder / f"quads-{FORMAT_VERSION}-{digest}.parquet"
        if not is_intact(table):
            graphs = raw.format != RdfFormat.RDF_XML
            with checksummed(table) as target:
                try:
                    _write_table(raw.quads, target, digest.encode(), graphs, name)
                except UnsplittableLine:
                    _write_table(parse_rdf(path, name, context, encoding), target, digest.encode(), graphs, name)
    stored = pq.read_metadata(table)
    named_graphs, remark = stored.metadata[b"named_graphs"] == b"True", stored.metadata[b"remark"].decode()
    syntax = Syntax.of_format(raw.format)
    syntax = _WITH_GRAPHS.get(syntax, syntax) if named_graphs else syntax
    return QuadFile(table, syntax, stored.num_rows, named_graphs, (f"{name}: {remark}",) * bool(remark))


def _write_table(quads: Iterator[Quad], target: Path, scope: bytes, graphs: bool, name: str) -> None:
    """Write the quads as Parquet, noting whether any is in a named graph, and what is wrong with their text."""
    count, named_graphs, vocabularies, garbled = 0, False, set[str](), set[str]()

    def store(lines: bytes) -> None:
        nonlocal count, named_graphs
        table = table_of(lines, scope, graphs)
        writer.write_table(table)
        count += len(table)
        garbled.update(_garbled_literals(table))
        named_graphs = named_graphs or bool(pc.max(table["g"]).as_py())
        if _BIBFRAME not in vocabularies:
            vocabularies.update([_BIBFRAME] if _uses(table, _BIBFRAME) else filter(partial(_uses, table), _LOOK_ALIKES))

    options = {"write_statistics": False, "store_schema": False}
    # Arrow works on one batch, on another core, while the next is parsed.
    with pq.ParquetWriter(target, SCHEMA, **options) as writer, ThreadPoolExecutor(1) as thread:
        batches = iter(lambda: serialize(islice(quads, BATCH_SIZE), format=RdfFormat.N_QUADS) or b"", b"")
        deque(in_order(thread, store, batches, ahead=4), maxlen=0)
        writer.add_key_value_metadata({"named_graphs": str(named_graphs), "remark": _remark_on(garbled)})
    _require_bibframe(count, vocabularies, name)


def _garbled_literals(table: pa.Table) -> Iterator[str]:
    """Return the texts that some program has read in the wrong encoding."""
    terms = table["o"].filter(pc.invert(pc.string_is_ascii(table["o"]))).unique().to_pylist()
    texts = (value(term) for term in terms if term[0] == '"')
    return (text for text in texts if repair_text(text) != text)


def _remark_on(garbled: set[str]) -> str:
    if not garbled:
        return ""
    example = min(garbled, key=lambda text: (len(text), text))[:80]
    return (
        f"{counted(len(garbled), 'text')} with UTF-8 that was read in the wrong encoding, such as {example!r}: "
        "compared as repaired, but written unchanged. Check any --encoding, or export the file again as UTF-8"
    )


def _uses(table: pa.Table, namespace: str) -> bool:
    return any(pc.any(pc.starts_with(table[column], namespace)).as_py() for column in "po")


def _require_bibframe(count: int, vocabularies: set[str], name: str) -> None:
    if _BIBFRAME in vocabularies:
        return
    for namespace, fault in _LOOK_ALIKES.items():
        if namespace in vocabularies:
            raise InputError(f"{name}: {fault}.")
    if not count:
        raise InputError(
            f"{name}: it holds no RDF statements, so no BIBFRAME. Export the records as BIBFRAME; "
            "JSON must be JSON-LD, with a @context."
        )
    raise InputError(
        f"{name}: there is no BIBFRAME in it: no statement of its {count:,} uses {PREFIXES['bf']}. "
        "Export the records as BIBFRAME 2. If this is a file of authorities, give it with --authorities."
    )
