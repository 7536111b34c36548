"""Builds an index from files, or adds files to one. Either way the old index stays whole until the new one is."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import UTC, date, datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from clustering.errors import InputError
from sources.files.atomic import refuse_to_overwrite, replacing
from sources.index.batches import Batch, Spread, batch_of, batch_of_part
from sources.index.layouts import READABLE, Layout, layout_of
from sources.index.parts import Dump, Skipped, parts_of
from sources.index.store import IndexedFile, Store
from sources.index.writing import Writer, in_lists, writing
from sources.progress import SILENT, Progress

_FAULTS_SHOWN = 20
_HOPELESS = 5000
"""A file that opens with this many bad records and no good one is not what it seemed."""


def build_index(
    files: Sequence[Path], target: Path, progress: Progress = SILENT, base: Path | None = None, spread: Spread = map
) -> None:
    """Index the files, on top of the records of the index `base` if one is given. A later file's record stands."""
    refuse_to_overwrite([target], files)
    if base:
        with closing(Store(base)) as store:
            store.files()
    layouts = [layout_of(path) for path in files]
    with replacing(target) as draft, TemporaryDirectory(prefix=".draft-", dir=draft.parent) as scratch:
        if base:
            with progress.step(f"Copying {base.name}"):
                shutil.copyfile(base, draft)
        with writing(draft, Path(scratch, "keys"), target) as writer:
            writer.renew_keys(progress, spread)
            barren = [
                _take_in(path, layout, writer, progress, spread) for path, layout in zip(files, layouts, strict=True)
            ]
            if barren and all(barren):
                raise InputError(f"{barren[0]} {READABLE}")
            for complaint in filter(None, barren):
                progress.say(complaint)
            writer.finish(progress, spread)


def _batches(path: Path, layout: Layout, phrases: bytes, spread: Spread) -> Iterator[Batch]:
    if isinstance(dump := layout.read, Dump):
        return spread(partial(batch_of_part, phrases, dump.read_part), parts_of(path, dump.opening))
    return map(partial(batch_of, phrases), in_lists(layout.read(path)))


def _take_in(path: Path, layout: Layout, writer: Writer, progress: Progress, spread: Spread) -> str:
    """Returns a complaint if the file held no record."""
    faults: list[Skipped] = []
    records = skipped = 0
    with progress.step(f"Indexing {path.name}") as advance:
        for batch in _batches(path, layout, writer.phrases, spread):
            writer.add(batch)
            records += len(batch.records)
            skipped += len(batch.skipped)
            faults += batch.skipped[: _FAULTS_SHOWN - len(faults)]
            advance(len(batch.records))
            if skipped >= _HOPELESS and not records:
                break
    if not records:
        why = f" ({faults[0].place}: {faults[0].reason})" if faults else ""
        return f"{path}: read as {layout.name}, it holds no authority record{why}."
    for fault in faults:
        progress.say(f"{path}, {fault.place}: skipped: {fault.reason}")
    if skipped > len(faults):
        progress.say(f"{path}: skipped {skipped - len(faults):,} more")
    modified = datetime.fromtimestamp(path.stat().st_mtime, UTC).date()
    name = path.name.encode(errors="replace").decode()
    writer.note(IndexedFile(name, layout.name, modified.isoformat(), date.today().isoformat(), records, skipped))
    return ""
