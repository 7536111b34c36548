"""Tells whether anything but its decisions would make a new run differ from the one that is served."""

from pathlib import Path

from clustering.errors import ReconcileError
from reconcile.catalogue.freshness import has_same_inputs
from reconcile.store.workspace import Run


def why_outdated(run: Run, catalogue: Path | None) -> str:
    """Return a sentence if the run is out of date, and otherwise nothing."""
    try:
        if not (has_same_inputs(catalogue, run) if catalogue else _files_are_older(run)):
            return "The records, the settings or the program have changed since the last run."
    except (ReconcileError, OSError) as error:
        return f"The records could not be checked. {error}"
    if run.resolution.unchecked and not run.settings.offline:
        return "Some lookups failed in the last run."
    return ""


def _files_are_older(run: Run) -> bool:
    finished = (run.folder / "run.json").stat().st_mtime_ns
    settings = (path for path in run.settings.files if path != run.settings.decisions)
    # A file that is moved into place keeps the time at which it was written, so look at when it last changed at all.
    return all(
        path.stat().st_ctime_ns <= finished for path in (*(file.path for file in run.manifest.inputs), *settings)
    )
