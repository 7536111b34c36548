"""Deletes from a workspace what no recent run has used. A file's modification time says when it was last used."""

import os
import re
import shutil
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

RUNS_KEPT = 3
_REUSED = "quads", "marc", "members", "batches", "edits"
"""The folders whose files a run can take from an earlier one."""
_OWN_FILE = re.compile(r"([\w-]*[0-9a-f]{32})(?:[.\w]*\.(?:parquet|json|csv|crc))?")
"""Anything else in those folders may be somebody's own."""
_FINISHED = ".finished"


def mark_used(files: Iterable[Path]) -> None:
    """Note that this run uses these files, and with each, those whose names differ from its own only after a dot."""
    for file in files:
        os.utime(file)


@contextmanager
def pruned_afterwards(root: Path) -> Iterator[None]:
    """Count the block as a run. If it ends well, delete what none of the last `RUNS_KEPT` such runs has used."""
    (starts := root / "runs" / "starts").mkdir(parents=True, exist_ok=True)
    (start := starts / "current").touch()
    yield
    started = _last_used(start)
    start.replace(starts / f"{started}{_FINISHED}")
    finished = sorted(starts.glob(f"*{_FINISHED}"), key=_last_used)
    # A clock that was set back must not cost this run its own files.
    since = min(started, *map(_last_used, finished[-RUNS_KEPT:]))
    for old in finished[:-RUNS_KEPT]:
        discard(old)
    for folder in _REUSED if len(finished) >= RUNS_KEPT else ():
        _discard_unused(root / folder, since)


def _discard_unused(folder: Path, since: int) -> None:
    related = defaultdict(list)
    for file in folder.glob("*"):
        if file.is_file() and (named := _OWN_FILE.fullmatch(file.name)):
            related[named[1]].append(file)
    for files in related.values():
        if max(map(_last_used, files)) < since:
            for file in files:
                discard(file)


def _last_used(file: Path) -> int:
    return file.stat().st_mtime_ns


def discard(path: Path) -> None:
    """Delete a file or a table of the workspace, if that can be done now."""
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        with suppress(OSError):
            path.unlink()
