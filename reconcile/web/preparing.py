"""Makes all that the portal keeps of a run, so that a server has nothing left to do when it starts."""

from reconcile.web.graph.prepared import graph_makers
from reconcile.web.run_index import RunIndex
from reconcile.web.search.index import SearchIndex
from reconcile.web.served import ServedFolder
from sources.progress import SILENT, Progress


def prepare_portal(origin: ServedFolder, progress: Progress = SILENT) -> None:
    """Make the search index, the statements and the SPARQL store of the last run, unless they are there already."""
    with progress.step("Indexing for the portal's search"):
        served = origin.load()
        SearchIndex(RunIndex(served))
    with progress.step("Filling the portal's SPARQL store"):
        for part, make in graph_makers(served).items():
            served.kept.ensure(part, make)
    served.kept.discard_older(spared=1)
