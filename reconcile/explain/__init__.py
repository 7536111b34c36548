"""Says why a node of the last run went where it did, or why two did not meet."""

from reconcile.explain.alone import explain_one
from reconcile.explain.explanation import Explanation, Point
from reconcile.explain.locating import locate
from reconcile.explain.pairs import explain_authority, explain_pair
from reconcile.explain.run_context import RunContext
from reconcile.store.workspace import Run
from sources.identifiers import identify

__all__ = ["Explanation", "Point", "explain"]


def explain(run: Run, name: str, other: str | None = None) -> Explanation:
    """A name is a URI of the input or the output, an authority's URI, or a heading."""
    inquest = RunContext(run)
    first = locate(run.resolution, name)
    if other is None:
        return explain_one(inquest, first)
    if (number := identify(other)) and (explanation := explain_authority(inquest, first, number, other)):
        return explanation
    return explain_pair(inquest, first, locate(run.resolution, other, like=first))
