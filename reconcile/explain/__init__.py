"""The `explain` command: says why a node of the last run was merged or linked, or why two were kept apart."""

from reconcile.explain.explanation import Explanation, Point
from reconcile.explain.locating import locate
from reconcile.explain.one_entity import explain_one
from reconcile.explain.pairs import explain_authority, explain_pair
from reconcile.explain.run_context import RunContext
from reconcile.store.workspace import Run
from sources.identifiers import identify

__all__ = ["Explanation", "Point", "explain"]


def explain(run: Run, name: str, other: str | None = None) -> Explanation:
    """Explain one entity, or a pair. A name is a URI of the input or the output, an authority's URI, or a heading."""
    context = RunContext(run)
    first = locate(run.resolution, name)
    if other is None:
        return explain_one(context, first)
    if (number := identify(other)) and (explanation := explain_authority(context, first, number, other)):
        return explanation
    return explain_pair(context, first, locate(run.resolution, other, like=first))
