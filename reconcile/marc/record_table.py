"""The table beside a converted graph: what each record was, which BIBFRAME does not keep."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq
from pymarc import Field, Record

from clustering.errors import InputError
from reconcile.store.sql import arrow_table
from sources.files.marc.flavours import Flavour

_VERSION = 1
# The library's own shelf mark first, then a class number from elsewhere.
_CALL_NUMBERS = {
    Flavour.MARC21: (
        ("852", "khijm"), ("952", "o"), ("099", "af"), ("090", "ab"), ("092", "ab"),
        ("050", "ab"), ("082", "ab"), ("086", "a"), ("060", "ab"), ("080", "a"), ("084", "a"),
    ),
    Flavour.UNIMARC: (("995", "k"), ("930", "a"), ("852", "gjl"), ("680", "ab"), ("676", "a"), ("675", "a")),
}  # fmt: skip
_CLASS_NUMBERS = frozenset({"050", "060", "082"})
# The book trade and national bibliographies group titles by these schemes. Nothing is shelved by them.
_SUBJECT_CATEGORIES = ("sdnb", "bisacsh", "bicssc", "thema")


class RecordRow(NamedTuple):
    """One converted record."""

    number: int
    """Its place in the file, from 1."""
    control_number: str
    """The 001; empty if it has none."""
    work: str
    instance: str
    """URIs as text. For a deletion without a title they are not in the graph."""
    deleted: bool
    call_number: str
    marc: str
    """The record as mnemonic text."""


_TYPES = {int: pa.int64(), str: pa.string(), bool: pa.bool_()}
_SCHEMA = pa.schema(
    [(name, _TYPES[kind]) for name, kind in RecordRow.__annotations__.items()], metadata={"version": str(_VERSION)}
)
_ROWS_IN_A_GROUP = 5_000


def table_beside(target: Path) -> Path:
    """Return the path of the record table of a converted graph."""
    return target.with_suffix(".records.parquet")


def call_number(record: Record, flavour: Flavour) -> str:
    """Return the record's best call number, or an empty string."""
    found = (_shelf_mark(field, codes) for tag, codes in _CALL_NUMBERS[flavour] for field in record.get_fields(tag))
    return next(filter(None, found), "")


def _shelf_mark(field: Field, codes: str) -> str:
    """Return the call number in one field. A list of subject categories is none."""
    parts = [part for part in field.subfields if part.code in codes]
    numbers = [place for place, part in enumerate(parts) if part.code == "a"]
    if field.get("2", "").strip().endswith(_SUBJECT_CATEGORIES) or (field.tag == "084" and numbers[1:]):
        return ""
    # In a class number's field, a second $a is an alternative. In a local one it is the label's next line.
    if field.tag in _CLASS_NUMBERS and numbers[1:]:
        parts = parts[: numbers[1]]
    return " ".join(word for part in parts for word in part.value.split())


class RowWriter:
    """Writes rows to Parquet in groups."""

    def __init__(self, parquet: Any) -> None:
        self._parquet = parquet
        self._rows: list[RecordRow] = []

    def add(self, rows: Sequence[RecordRow]) -> None:
        self._rows += rows
        if len(self._rows) >= _ROWS_IN_A_GROUP:
            self.flush()

    def flush(self) -> None:
        if self._rows:
            self._parquet.write_table(arrow_table(RecordRow.__annotations__, self._rows).cast(_SCHEMA))
            self._rows = []


@contextmanager
def writing_rows(path: Path) -> Iterator[RowWriter]:
    """Open a record table for writing."""
    with pq.ParquetWriter(path, _SCHEMA, compression="zstd") as parquet:
        writer = RowWriter(parquet)
        yield writer
        writer.flush()


def read_rows(path: Path) -> Iterator[RecordRow]:
    """Yield the rows of a record table."""
    with pq.ParquetFile(path) as parquet:
        if int(parquet.schema_arrow.metadata[b"version"]) > _VERSION:
            raise InputError(f"{path}: a newer bf-reconcile wrote this table. Upgrade, or convert the records again.")
        for batch in parquet.iter_batches(_ROWS_IN_A_GROUP):
            yield from (RecordRow(**row) for row in batch.to_pylist())
