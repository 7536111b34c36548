"""Lists the records that were set aside."""

from collections.abc import Sequence
from pathlib import Path

from sources.files.marc import Rejected
from sources.files.tables import write_table

_READABLE = dict.fromkeys(range(0x20), " ") | {0x0A: "\n", 0x1D: "", 0x1E: "\n", 0x1F: "$"}
_LONGEST_CELL = 30_000


def write_rejects(path: Path, rejected: Sequence[Rejected]) -> None:
    """With nothing to list, no file is made; but an earlier run's list is emptied."""
    if rejected or path.exists():
        rows = [
            (record.number, record.reason, record.raw[:_LONGEST_CELL].decode(errors="replace").translate(_READABLE))
            for record in sorted(rejected, key=lambda record: record.number)
        ]
        write_table(path, ("number", "reason", "record"), rows)
