"""Keeps the run on the user's own file as the workspace's last run, while later passes run on corrected copies."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from reconcile.store.workspace import load_run, open_workspace


@contextmanager
def last_run_kept(workspace: Path, scratch: Path) -> Iterator[None]:
    """Make the present last run the last run again when the block ends.

    `review` and `explain` must name headings as the input has them: a decision on a corrected heading would come too
    late to stop its correction.
    """
    run = load_run(workspace)
    manifest, tables, mentions = run.manifest, scratch / "tables", scratch / "mentions"
    shutil.copytree(run.folder / manifest.tables, tables)
    shutil.copytree(run.folder / manifest.mentions, mentions)
    del run  # Its tables are in memory, and the passes need the room.
    yield
    with open_workspace(workspace) as opened:
        shutil.copytree(mentions, opened.root / manifest.mentions, dirs_exist_ok=True)
        opened.keep_run(manifest, tables)
