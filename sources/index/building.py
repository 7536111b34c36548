"""Builds an index from files, or adds files to one. Either way the old index stays whole until the new one is."""

import shutil
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, date, datetime
from functools import partial
from pathlib import Path

from clustering.errors import InputError
from sources.batching import batched
from sources.files.atomic import refuse_to_overwrite
from sources.index.batches import ParallelMap, RowBatch, make_batch, make_batch_of_part
from sources.index.layouts import READABLE, Layout, layout_of
from sources.index.locking import draft_of, sole_writer
from sources.index.parts import Dump, SkippedRecord, parts_of
from sources.index.store import IndexedFile, IndexFile
from sources.index.writing import BATCH_SIZE, IndexWriter, open_writer
from sources.progress import SILENT, Progress

_SKIPPED_SHOWN = 20
_SKIPPED_BEFORE_GIVING_UP = 5000
"""A file that opens with this many bad records and no good one is not what it seemed."""


def build_index(
    files: Sequence[Path],
    target: Path,
    progress: Progress = SILENT,
    base: Path | None = None,
    parallel_map: ParallelMap = map,
    encoding: str | None = None,
) -> None:
    """Index the files, on top of the records of the index `base` if one is given. A later file's record wins."""
    refuse_to_overwrite([target], files)
    if base:
        with closing(IndexFile(base)) as store:
            store.files()  # Raises if the base is no index, or is damaged.
    layouts = [layout_of(path, encoding) for path in files]
    with sole_writer(target, progress), rewriting(target, base, progress, parallel_map) as writer:
        complaints = [
            _index_file(path, layout, writer, progress, parallel_map)
            for path, layout in zip(files, layouts, strict=True)
        ]
        if complaints and all(complaints):
            raise InputError(f"{complaints[0]} {READABLE}")
        for complaint in filter(None, complaints):
            progress.say(complaint)


@contextmanager
def rewriting(
    target: Path, base: Path | None, progress: Progress, parallel_map: ParallelMap = map
) -> Iterator[IndexWriter]:
    """Yield the writer of a copy of `base`, or of an empty index, which then replaces `target`.

    The caller must be the target's `sole_writer`.
    """
    with draft_of(target) as draft:
        if base:
            with progress.step(f"Copying {base.name}"):
                shutil.copyfile(base, draft)
        with open_writer(draft, draft.with_name("keys"), target) as writer:
            writer.renew_keys(progress, parallel_map)
            yield writer
            writer.finish(progress, parallel_map)


def _batches(path: Path, layout: Layout, phrases: bytes, parallel_map: ParallelMap) -> Iterator[RowBatch]:
    if isinstance(dump := layout.read, Dump):
        return parallel_map(partial(make_batch_of_part, phrases, dump.read_part), parts_of(path, dump.opening))
    return map(partial(make_batch, phrases), batched(layout.read(path), BATCH_SIZE))


def _index_file(path: Path, layout: Layout, writer: IndexWriter, progress: Progress, parallel_map: ParallelMap) -> str:
    """Add a file's records. Return a complaint if it held none, and else an empty string."""
    shown: list[SkippedRecord] = []
    repairs: Counter[str] = Counter()
    records = skipped = 0
    with progress.step(f"Indexing {path.name}") as advance:
        for batch in _batches(path, layout, writer.phrases, parallel_map):
            writer.add(batch)
            records += len(batch.records)
            skipped += len(batch.skipped)
            shown += batch.skipped[: _SKIPPED_SHOWN - len(shown)]
            repairs.update(batch.repairs)
            advance(len(batch.records))
            if skipped >= _SKIPPED_BEFORE_GIVING_UP and not records:
                break
    if not records:
        why = f" ({shown[0].place}: {shown[0].reason})" if shown else ""
        return f"{path}: read as {layout.name}, it holds no authority record{why}."
    for record in shown:
        progress.say(f"{path}, {record.place}: skipped: {record.reason}")
    if skipped > len(shown):
        progress.say(f"{path}: skipped {skipped - len(shown):,} more")
    for remark, count in repairs.items():
        progress.say(f"{path}: {count:,} record{'s' * (count != 1)} {remark}")
    modified = datetime.fromtimestamp(path.stat().st_mtime, UTC).date()
    name = path.name.encode(errors="replace").decode()
    writer.add_file(IndexedFile(name, layout.name, modified.isoformat(), date.today().isoformat(), records, skipped))
    return ""
