"""Links the parts of subdivided headings that have no authority of their own."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise

from clustering.compare.concepts import component_labels
from clustering.records import Concept, Heading, Kind, distinct
from reconcile.resolve.linked_cluster import LinkedCluster
from sources.outcomes import Match, Outcome

_MOST_ABBREVIATIONS = 4

_Slot = tuple[LinkedCluster, int]
"""A heading, and the position of one of its parts."""
_Link = Callable[[Sequence[Concept]], Sequence[Outcome]]


def link_components(drafts: Iterable[LinkedCluster], link: _Link) -> None:
    unlinked = ((draft, draft.record) for draft in drafts if not draft.links)
    wholes = {draft: (whole.scheme, labels) for draft, whole in unlinked if len(labels := component_labels(whole)) > 1}
    parts = {
        (draft, at): _part(draft.kind, scheme, label, at)
        for draft, (scheme, labels) in wholes.items()
        for at, label in enumerate(labels)
    }
    found = _ask(parts, link)
    places: dict[_Slot, Concept] = {}
    for draft, (scheme, labels) in wholes.items():
        # Nothing in a string says whether it opens with a topic or a place, and only a place is known by its variants.
        if not found[draft, 0] and draft.kind is Kind.SUBJECT:
            places[draft, 0] = Concept(Kind.PLACE, scheme, (Heading(labels[0]),))
        # A place after a place lies within it: "--Ohio--Delaware" is Delaware (Ohio), and not the state.
        for before, at in pairwise(range(1, len(labels))):
            if _is_place(larger := found[draft, before]) and (not found[draft, at] or _is_place(found[draft, at])):
                places[draft, at] = _within(labels[at], labels[before], larger, scheme)
    found |= _ask(places, link)
    for draft, (_, labels) in wholes.items():
        # A link is attached by its label, so a label that stands twice can have none.
        draft.components = tuple(
            (label, match)
            for at, label in enumerate(labels)
            if (match := found[draft, at]) and labels.count(label) == 1
        )


def _ask(parts: Mapping[_Slot, Concept], link: _Link) -> dict[_Slot, Match | None]:
    sought = list(dict.fromkeys(parts.values()))
    asked = dict(zip(sought, link(sought), strict=True))
    for (draft, _), part in parts.items():
        draft.failures = distinct((*draft.failures, *asked[part].failures))
    return {
        slot: max(asked[part].links, key=lambda match: match.comparison.score, default=None)
        for slot, part in parts.items()
    }


def _part(kind: Kind, scheme: str, label: str, position: int) -> Concept:
    if position:
        return Concept(Kind.SUBJECT, scheme, (Heading(label, (("x", label),)),))
    return Concept(kind, scheme, (Heading(label),))


def _is_place(match: Match | None) -> bool:
    """The only names that may be subdivisions are those of places."""
    if match is None or match.authority is None:
        return False
    return match.identifier.scheme == "lc" or match.authority.record.kind in (Kind.PLACE, Kind.JURISDICTION)


def _within(label: str, larger: str, match: Match | None, scheme: str) -> Concept:
    """A qualifier often abbreviates the larger place, as that place's own record does among its variants."""
    variants = getattr(match.authority.record, "variants", ()) if match and match.authority else ()
    short = [form.label for form in variants if form.label.endswith(".")][:_MOST_ABBREVIATIONS]
    name, _, kind = label.removesuffix(")").partition(" (")
    forms = (f"{name} ({place} : {kind})" if kind else f"{name} ({place})" for place in (larger, *short))
    heading, *others = map(Heading, forms)
    return Concept(Kind.PLACE, scheme, (heading,), distinct(others))
