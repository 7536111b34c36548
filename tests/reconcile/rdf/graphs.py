"""Small graphs for the tests of reading and writing, with rdflib as the independent reader."""

from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pyoxigraph as ox

from reconcile.rdf.syntax import Syntax
from reconcile.rdf.terms import PREFIXES
from reconcile.rdf.write.graph import write_graph

HEADER = "".join(f"@prefix {prefix}: <{namespace}> . " for prefix, namespace in PREFIXES.items())
HEADER += "@prefix : <http://example.org/> .\n"


def rows_of(quads):
    return [
        (*map(str, quad.triple), "" if isinstance(quad.graph_name, ox.DefaultGraph) else str(quad.graph_name))
        for quad in quads
    ]


def rows(trig):
    return rows_of(ox.parse(HEADER + trig, ox.RdfFormat.TRIG))


def stored_rows(quad_file):
    return [tuple(row.values()) for row in pq.read_table(quad_file.path).to_pylist()]


def canonical(table):
    """The graph whatever its blank labels. The parser is strict, so every term is also shown to be valid."""
    dataset = ox.Dataset(ox.parse("".join(" ".join(row) + " .\n" for row in table), ox.RdfFormat.N_QUADS))
    dataset.canonicalize(ox.CanonicalizationAlgorithm.RDFC_1_0)
    return set(rows_of(dataset))


def write(table, name, executor=None):
    path = Path(name)
    with duckdb.connect(config={"threads": 1}) as db:
        columns = {column: pa.array([row[at] for row in table], pa.string()) for at, column in enumerate("spog")}
        db.register("graph", pa.table(columns))
        syntax = Syntax.of_name(path)
        write_graph(db, "graph", path, syntax, Path("it's scratch"), executor)
    return path
