"""Writes a catalogue's last build to a folder, as graphs and tables."""

from collections.abc import Collection
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from reconcile.catalogue.published import open_catalogue
from reconcile.catalogue.stored_quads import write_stored_quads
from reconcile.catalogue.tables import COUNTS, ExportTable, tables_of
from reconcile.rdf.syntax import Syntax
from sources.files.atomic import pending_files, refuse_to_overwrite
from sources.files.tables import write_table
from sources.progress import SILENT, Progress

_SYNTAXES = {"nquads": Syntax.N_QUADS, "trig": Syntax.TRIG, "turtle": Syntax.TURTLE}


def export_catalogue(path: Path, folder: Path, formats: Collection[str], progress: Progress = SILENT) -> list[Path]:
    """Write all the files or none, and return them. A format is nquads, trig, turtle, csv or parquet."""
    with progress.step("Opening the catalogue"):
        catalogue = open_catalogue(path)
    inputs = [*(file.path for file in catalogue.run.manifest.inputs), *catalogue.run.settings.files]
    written: list[Path] = []
    with pending_files() as pending:

        def pending_path(name: str) -> Path:
            written.append(folder / name)
            refuse_to_overwrite(written[-1:], inputs)
            return pending.add(written[-1])

        for format in dict.fromkeys(formats):
            if syntax := _SYNTAXES.get(format):
                write_stored_quads(catalogue.quads, pending_path(f"catalogue{syntax.suffix}"), syntax, progress)
                continue
            with progress.step(f"Writing the tables ({format})"):
                for table in tables_of(catalogue):
                    target = pending_path(f"{table.name}.{format}")
                    if format == "parquet":
                        _write_parquet(table, target)
                    else:
                        write_table(target, table.columns, table.rows)
    return written


def _write_parquet(table: ExportTable, target: Path) -> None:
    schema = pa.schema([(name, pa.int64() if name in COUNTS else pa.string()) for name in table.columns])
    columns = [list(column) for column in zip(*table.rows, strict=True)] or [[] for _ in table.columns]
    pq.write_table(pa.table(columns, schema=schema), target, compression="zstd")
