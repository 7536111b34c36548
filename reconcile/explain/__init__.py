"""The `explain` command: says why a node of the last run was merged or linked, or why two were kept apart."""

from collections.abc import Mapping

from reconcile.explain.explanation import Explanation, Point
from reconcile.explain.locating import current_name, locate, narrowed
from reconcile.explain.one_entity import explain_one
from reconcile.explain.pairs import explain_authority, explain_pair
from reconcile.explain.run_context import RunContext
from reconcile.store.workspace import Run
from sources.identifiers import identify

__all__ = ["Explanation", "Point", "explain"]


def explain(run: Run, name: str, other: str | None = None, retired: Mapping[str, str] | None = None) -> Explanation:
    """Explain one entity, or a pair. A name is a URI of the input or the output, an authority's URI, or a heading.

    `retired` has the URIs that a catalogue no longer uses, each with the one that it leads to, if any.
    """
    current = {given: current_name(given, retired or {}) for given in (name, other) if given is not None}
    redirects = [Point(f"{given} was merged into {now}.") for given, now in current.items() if given != now]
    explanation = _explain(run, current[name], None if other is None else current[other])
    return explanation._replace(points=(*redirects, *explanation.points))


def _explain(run: Run, name: str, other: str | None) -> Explanation:
    context = RunContext(run)
    first = locate(run.resolution, name)
    if other is None:
        return explain_one(context, first)
    if (number := identify(other)) and (explanation := explain_authority(context, first, number, other)):
        return explanation
    second = locate(run.resolution, other, like=first)
    if first.entity == second.entity:
        first, second = narrowed(run.resolution, first, name), narrowed(run.resolution, second, other)
    return explain_pair(context, first, second)
