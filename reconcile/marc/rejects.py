"""Lists the records that were set aside."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from reconcile.store.workspace import Input
from sources.files.marc import Rejected
from sources.files.opening import plain_name
from sources.files.tables import write_table

_READABLE = dict.fromkeys(range(0x20), " ") | {0x0A: "\n", 0x1D: "", 0x1E: "\n", 0x1F: "$"}
_LONGEST_CELL = 30_000


def write_rejects(path: Path, name: str, rejected: Sequence[Rejected]) -> None:
    """List the rejected records. With none, no file is made, but an earlier run's list is emptied."""
    if rejected or path.exists():
        rows = [
            (name, record.number, record.reason, _readable(record.raw))
            for record in sorted(rejected, key=lambda record: record.number)
        ]
        write_table(path, ("file", "number", "reason", "record"), rows)


def rejects_beside(output: Path | None, inputs: Sequence[Input]) -> Path | None:
    """Return where to list the records that conversion rejected, or None if it rejected none."""
    if not output or not any(file.rejects for file in inputs):
        return None
    return output.with_name(plain_name(output).stem.removesuffix(".enriched").removesuffix(".check") + ".rejects.csv")


def join_rejects(target: Path, inputs: Sequence[Input], workspace: Path) -> None:
    """Join the lists of rejects that the workspace keeps for each input into one."""
    with target.open("wb") as joined:
        for file in (file for file in inputs if file.rejects):
            with (workspace / file.rejects).open("rb") as listed:
                header = listed.readline()
                joined.write(b"" if joined.tell() else header)
                shutil.copyfileobj(listed, joined)


def remarks_on(inputs: Sequence[Input], workspace: Path, joined: Path | None) -> list[str]:
    """Return the remarks on the inputs, pointing to the joined list of rejects where there is one."""
    return [
        remark.replace(str(workspace / file.rejects), str(joined)) if joined and file.rejects else remark
        for file in inputs
        for remark in file.remarks
    ]


def _readable(raw: bytes) -> str:
    return raw[:_LONGEST_CELL].decode(errors="replace").translate(_READABLE)
