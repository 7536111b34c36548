"""Makes all that the portal keeps of a run, so that a server has nothing left to do when it starts."""

from pathlib import Path

from clustering.errors import ReconcileError
from reconcile.parallel.executors import collector_paused
from reconcile.web.graph.prepared import graph_makers
from reconcile.web.run_index import RunIndex
from reconcile.web.search.index import SearchIndex
from reconcile.web.served import ServedFolder
from sources.progress import SILENT, Progress


def prepare_portal(catalogue: Path, progress: Progress = SILENT) -> None:
    """Make the search index, the statements and the SPARQL store of a catalogue's last build, unless they are there.

    The build has taken effect already, so a failure here is only reported: `serve` makes whatever is missing.
    """
    try:
        with progress.step("Indexing for the portal's search"), collector_paused():
            served = ServedFolder(catalogue.parent, catalogue).load()
            SearchIndex(RunIndex(served))
        with progress.step("Filling the portal's SPARQL store"):
            for part, make in graph_makers(served).items():
                served.kept.ensure(part, make)
        served.kept.discard_older(spared=1)
    except (ReconcileError, OSError) as error:
        progress.say(f"The catalogue is built, but the portal's files are not: {error} `serve` will try again.")
