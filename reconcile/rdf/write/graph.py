"""Writes a table of quads as a file in any syntax: the same bytes for the same graph."""

import shutil
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from clustering.errors import OutputError
from reconcile.parallel.executors import InlineExecutor, collector_paused, in_order
from reconcile.rdf.syntax import Syntax
from reconcile.rdf.write.jsonld import JsonLd
from reconcile.rdf.write.layout import OutputPart, first_graph, lay_out
from reconcile.rdf.write.nquads import NQuads
from reconcile.rdf.write.rdfxml import RdfXml
from reconcile.rdf.write.syntax_writer import SyntaxWriter
from reconcile.rdf.write.trees import build_trees
from reconcile.rdf.write.turtle import Turtle
from sources.files.atomic import open_for_writing
from sources.progress import SILENT, Progress

_WRITERS: dict[Syntax, type[SyntaxWriter]] = {
    Syntax.TURTLE: Turtle,
    Syntax.TRIG: Turtle,
    Syntax.N_TRIPLES: NQuads,
    Syntax.N_QUADS: NQuads,
    Syntax.RDF_XML: RdfXml,
    Syntax.JSON_LD: JsonLd,
}


class _Rendered(NamedTuple):
    path: Path
    prefixes: set[str]


def write_graph(
    db: DuckDBPyConnection,
    table: str,
    target: Path,
    syntax: Syntax,
    scratch: Path,
    executor: Executor | None = None,
    progress: Progress = SILENT,
) -> None:
    """Write the distinct rows (s, p, o, g) of `table`, compressed as `target` is named."""
    scratch.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix="writing-", dir=scratch) as folder:
        with progress.step("Sorting the graph"):
            (chunks := Path(folder, "chunks").absolute()).mkdir()
            count, parts = lay_out(db, table, chunks)
        if not syntax.holds_graphs and (graph := first_graph(db)):
            raise OutputError(
                f"{syntax.value} cannot hold named graphs, such as {graph}. "
                "Name the output .trig (TriG), .nq or .jsonld."
            )
        workers = executor if executor and count > 1 else InlineExecutor()
        with progress.step(f"Writing {syntax.value}", count) as advance:
            rendered = []
            for part in in_order(workers, partial(_render, syntax, chunks.parent), parts):
                rendered.append(part)
                advance(1)
            shutil.rmtree(chunks)
            _join(rendered, _WRITERS[syntax](), target)


def _render(syntax: Syntax, folder: Path, part: OutputPart) -> _Rendered:
    """Write one part's text to a file of its own."""
    writer, path = _WRITERS[syntax](), folder / f"{part.number}.text"
    with collector_paused(), path.open("wb") as file:
        file.writelines(writer.texts(build_trees(part.subjects, part.rows())))
    return _Rendered(path, writer.prefixes)


def _join(parts: list[_Rendered], writer: SyntaxWriter, target: Path) -> None:
    """Write the opening, the parts' files in order, and the closing."""
    with open_for_writing(target) as file:
        file.write(writer.opening({prefix for part in parts for prefix in part.prefixes}).encode())
        for number, part in enumerate(parts):
            file.write(writer.between.encode() if number else b"")
            with part.path.open("rb") as text:
                shutil.copyfileobj(text, file, 1 << 20)
            part.path.unlink()
        file.write(writer.closing.encode())
