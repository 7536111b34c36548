"""Lets one command at a time write an index or a download, and clears what a killed one left."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from clustering.errors import OutputError
from sources.files.atomic import replacing
from sources.progress import Progress


def beside(target: Path, ending: str) -> Path:
    """Return the path of a hidden file that belongs to the target, by whichever link the target was named."""
    target = target.resolve()
    return target.with_name(f".{target.name}.{ending}")


@contextmanager
def sole_writer(target: Path, progress: Progress) -> Iterator[None]:
    """Wait until no other command is writing the target, and keep the others waiting until the block ends."""
    lock = FileLock(beside(target, "lock"))
    try:
        lock.acquire(timeout=0)
    except Timeout:
        progress.say(f"{target}: another command is writing it. Waiting for that to end.")
        lock.acquire()
    except OSError as error:
        raise OutputError(f"{target}: cannot be written ({error.strerror}). Choose another folder.") from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def draft_of(index: Path) -> Iterator[Path]:
    """Yield an empty file in a scratch folder, which replaces the index if the block ends well.

    The caller must be the `sole_writer`, so a folder that is already there was left by a run that was killed.
    """
    folder = beside(index, "draft")
    with replacing(index) as finished:
        with suppress(FileNotFoundError):
            shutil.rmtree(folder)
        folder.mkdir()
        try:
            draft = folder / "index"
            draft.touch()
            yield draft
            draft.replace(finished)
        finally:
            shutil.rmtree(folder, ignore_errors=True)
