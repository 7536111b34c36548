"""Edits the descriptions that no recent run has edited in just the same way, and takes the rest from the workspace.

Each description has a digest of all that editing it depends on. A file in the folder `edits` holds one batch's results,
each row under its description's digest.
"""

import secrets
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection

from reconcile.parallel.executors import calls_in_order
from reconcile.rdf.nesting import batch_count_for
from reconcile.rewrite.editing import EDITED_COLUMNS, Part, edit_batch
from reconcile.store.program import program_digest
from reconcile.store.pruning import mark_used
from reconcile.store.query_batches import query_batches
from reconcile.store.sql import arrow_table, number_of, parquet
from sources.files.atomic import replacing
from sources.files.checksums import is_intact, write_checksum


def edit_descriptions(db: DuckDBPyConnection, folder: Path, executor: Executor) -> None:
    """Make the view `edits`, with the `EDITED_COLUMNS`, from `edited`, `members` and `entities`."""
    prefix = program_digest()[:16]
    db.execute(_DIGESTS)
    files = _useful_files(db, [file for file in sorted(folder.glob(f"{prefix}*.parquet")) if is_intact(file)])
    mark_used(files)
    db.execute(_MISSING)
    rows = number_of(db, "SELECT coalesce(sum(size), 0) FROM missing")
    if rows or not files:
        parts = query_batches(db, batch_count_for(rows), dict.fromkeys(_TO_EDIT, "digest"))
        calls = (partial(_edit_into, folder / f"{prefix}{secrets.token_hex(8)}.parquet", *part) for part in parts)
        files += calls_in_order(executor, calls)
    db.execute(_EDITS.format(files=parquet(files, filename=True)))


def _useful_files(db: DuckDBPyConnection, files: Sequence[Path]) -> list[Path]:
    """Create `kept(filename, digest, wanted)`, and return the files of which at least half is wanted."""
    none = "(SELECT '' AS filename, '' AS digest, '' AS part)"
    db.execute(_KEPT.format(files=parquet(files, filename=True) if files else none))
    return [Path(name) for (name,) in db.execute("SELECT DISTINCT filename FROM kept").fetchall()]


def _edit_into(file: Path, rows: pa.Table, moves: pa.Table, descriptions: pa.Table) -> Path:
    """Edit one batch. Each part gets a row group of its own, so that reading one passes over the others."""
    schema = pa.schema(dict.fromkeys(EDITED_COLUMNS, pa.large_string()))
    options = {"use_dictionary": ["part", "digest", "p", "g"], "write_statistics": ["part"], "compression": "zstd"}
    with replacing(file) as unfinished, pq.ParquetWriter(unfinished, schema, **options) as writer:
        for part in edit_batch(rows, moves, descriptions):
            writer.write_table(arrow_table(EDITED_COLUMNS, part))
    write_checksum(file)
    return file


# DuckDB's own `hash` is quicker, but can give two URIs that differ in a few digits the same value.
_DIGESTS = """
CREATE OR REPLACE TEMP TABLE digests AS
SELECT entity, md5(concat_ws(' ', entity, sum(md5_number_lower(text))))[:24] AS digest, count(*) AS size FROM (
    SELECT entity, concat_ws(chr(31), s, p, o, g, o_new, is_new::INTEGER) AS text FROM edited
    UNION ALL SELECT new, to_json(members)::TEXT FROM members
    UNION ALL SELECT node, to_json(entities)::TEXT FROM entities
) GROUP BY entity
"""

_KEPT = f"""
CREATE OR REPLACE TEMP TABLE kept AS
WITH stored AS (
    SELECT filename, digest, digest IN (SELECT digest FROM digests) AS current
    FROM {{files}} WHERE part = '{Part.INDEX}'
), useful AS (FROM stored QUALIFY avg(current::INTEGER) OVER (PARTITION BY filename) >= 0.5)
SELECT filename, digest, current AND filename = min(filename) OVER (PARTITION BY digest) AS wanted FROM useful
"""

_MISSING = """
CREATE OR REPLACE TEMP TABLE missing AS FROM digests ANTI JOIN kept USING (digest);

DROP TABLE digests
"""

_TO_EDIT = (
    "SELECT digest, edited.* EXCLUDE (entity) FROM edited JOIN missing USING (entity)",
    "SELECT digest, members.* FROM members JOIN missing ON entity = new",
    "SELECT digest, entities.* FROM entities JOIN missing ON entity = node",
)

_EDITS = """
CREATE OR REPLACE TEMP TABLE unwanted AS SELECT filename, digest FROM kept WHERE NOT wanted;

DROP TABLE kept; DROP TABLE missing;

CREATE OR REPLACE TEMP VIEW edits AS FROM {files} ANTI JOIN unwanted USING (filename, digest)
"""
