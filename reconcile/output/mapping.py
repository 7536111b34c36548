"""The mapping: one row for each node of each file, saying what became of it."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from reconcile.model.resolution import Resolution
from reconcile.output.sssom import write_sssom
from reconcile.store.sql import arrow_table
from sources.batching import batched
from sources.files.opening import plain_name
from sources.files.tables import write_table
from sources.identifiers import entity_uri

COLUMNS = ("local_uri", "file", "kind", "label", "uri", "opus_uri", "authority_uris", "status", "record")
_ENTITIES_REMEMBERED = 1 << 16
_ROWS_AT_ONCE = 50_000


def write_mapping(path: Path, resolution: Resolution, base: str) -> None:
    """Write the mapping as its name asks: Parquet, the links alone as SSSOM, or a table for a spreadsheet."""
    name = plain_name(path).name.lower()
    if name.endswith(".parquet"):
        _write_parquet(path, mapping_rows(resolution))
    elif name.endswith(".sssom.tsv"):
        write_sssom(path, resolution, base)
    else:
        write_table(path, COLUMNS, mapping_rows(resolution))


def _write_parquet(path: Path, rows: Iterator[tuple[str, ...]]) -> None:
    schema = pa.schema([(column, pa.string()) for column in COLUMNS])
    with pq.ParquetWriter(path, schema, compression="zstd") as writer:
        for batch in batched(rows, _ROWS_AT_ONCE):
            writer.write_table(arrow_table(dict.fromkeys(COLUMNS, str), batch).cast(schema))


def mapping_rows(resolution: Resolution) -> Iterator[tuple[str, ...]]:
    """Yield the cells of `COLUMNS` for each labelled node of each file."""
    entities, places = resolution.entities, np.zeros(len(resolution.mentions), np.int64)
    for place, entity in enumerate(entities):
        for member in entity.members:
            places[member] = place

    # An entity has as many mentions as members, so a large one must not be decoded for each.
    @lru_cache(_ENTITIES_REMEMBERED)
    def outcome_of(place: int) -> tuple[str, ...]:
        entity = entities[place]
        authorities = " ".join(filter(None, (entity_uri(link.identifier, entity.kind) for link in entity.links)))
        return entity.uri, entity.opus, authorities, entity.status.value

    for mention, place in zip(resolution.mentions, places.tolist(), strict=True):
        for file in mention.files if mention.label else ():
            yield (
                mention.local_uri,
                resolution.files[file],
                mention.key.kind.value,
                mention.label,
                *outcome_of(place),
                mention.key.record,
            )
