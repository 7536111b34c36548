"""Links each part of a subdivided subject heading, such as "Whaling--Ohio--History", that has no authority whole."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from clustering.compare.concepts import component_labels
from clustering.records import Concept, Heading, Kind, distinct
from reconcile.resolve.linked_cluster import LinkedCluster
from sources.outcomes import Match, Outcome

_MOST_ABBREVIATIONS = 4

_PartKey = tuple[LinkedCluster, int]
"""A heading, and the position of one of its parts."""
_LookUp = Callable[[Sequence[Concept]], Sequence[Outcome]]


class _Subdivided(NamedTuple):
    cluster: LinkedCluster
    scheme: str
    labels: list[str]


def link_components(clusters: Iterable[LinkedCluster], look_up: _LookUp) -> None:
    """Set the `components` of each unlinked heading that has subdivisions."""
    headings = list(_unlinked_subdivided(clusters))
    matches = _best_matches(dict(part for heading in headings for part in _parts(heading)), look_up)
    matches |= _best_matches(dict(part for heading in headings for part in _as_places(heading, matches)), look_up)
    leading = _best_matches(dict(part for heading in headings for part in _leading_parts(heading)), look_up)
    for cluster, _, labels in headings:
        # A link is attached by its label, so a label that stands twice can have none.
        cluster.components = tuple(
            (label, match)
            for position, label in enumerate(labels)
            if (match := matches[cluster, position]) and labels.count(label) == 1
        ) + tuple(("--".join(labels[:end]), match) for end in range(2, len(labels)) if (match := leading[cluster, end]))


def _unlinked_subdivided(clusters: Iterable[LinkedCluster]) -> Iterator[_Subdivided]:
    for cluster in clusters:
        if not cluster.links:
            concept = cluster.record
            if len(labels := component_labels(concept)) > 1:
                yield _Subdivided(cluster, concept.scheme, labels)


def _parts(heading: _Subdivided) -> Iterator[tuple[_PartKey, Concept]]:
    """Yield the main term as a heading, and each other part as a subdivision."""
    cluster, scheme, labels = heading
    yield (cluster, 0), Concept(cluster.kind, scheme, (Heading(labels[0]),))
    for position, label in enumerate(labels[1:], 1):
        yield (cluster, position), Concept(Kind.SUBJECT, scheme, (Heading(label, (("x", label),)),))


def _leading_parts(heading: _Subdivided) -> Iterator[tuple[_PartKey, Concept]]:
    """Yield the main term with its first subdivision, its first two and so on, each by where it ends."""
    cluster, scheme, labels = heading
    # A vocabulary establishes "Children--Health and hygiene", and leaves the cataloguer to add a place or a form.
    for end in range(2, len(labels)):
        yield (cluster, end), Concept(cluster.kind, scheme, (Heading("--".join(labels[:end])),))


def _as_places(heading: _Subdivided, matches: Mapping[_PartKey, Match | None]) -> Iterator[tuple[_PartKey, Concept]]:
    """Yield the parts that should be sought again, as places."""
    cluster, scheme, labels = heading
    # Nothing in a string says whether it opens with a topic or a place, and only a place is known by its variants.
    if not matches[cluster, 0] and cluster.kind is Kind.SUBJECT:
        yield (cluster, 0), Concept(Kind.PLACE, scheme, (Heading(labels[0]),))
    # A place after a place lies within it: "--Ohio--Delaware" is Delaware (Ohio), and not the state.
    for before, position in pairwise(range(1, len(labels))):
        larger, match = matches[cluster, before], matches[cluster, position]
        if _is_place(larger) and (not match or _is_place(match)):
            yield (cluster, position), _qualified_place(labels[position], labels[before], larger, scheme)


def _best_matches(parts: Mapping[_PartKey, Concept], look_up: _LookUp) -> dict[_PartKey, Match | None]:
    """Look each distinct part up once, and return each part's best link. A failure is noted on its heading."""
    concepts = list(dict.fromkeys(parts.values()))
    outcomes = dict(zip(concepts, look_up(concepts), strict=True))
    for (cluster, _), part in parts.items():
        cluster.failures = distinct((*cluster.failures, *outcomes[part].failures))
    return {
        key: max(outcomes[part].links, key=lambda match: match.comparison.score, default=None)
        for key, part in parts.items()
    }


def _is_place(match: Match | None) -> bool:
    if match is None or match.authority is None:
        return False
    # The only names from LC's name file that may be subdivisions are those of places.
    return match.identifier.scheme == "lc" or match.authority.record.kind in (Kind.PLACE, Kind.JURISDICTION)


def _qualified_place(label: str, larger: str, larger_match: Match | None, scheme: str) -> Concept:
    """Return a place with the larger place as its qualifier, such as "Delaware (Ohio)"."""
    # A qualifier often abbreviates the larger place, as that place's own record does among its variants.
    authority = larger_match.authority if larger_match else None
    variants = getattr(authority.record, "variants", ()) if authority else ()
    abbreviations = [variant.label for variant in variants if variant.label.endswith(".")][:_MOST_ABBREVIATIONS]
    name, _, kind = label.removesuffix(")").partition(" (")
    forms = (f"{name} ({place} : {kind})" if kind else f"{name} ({place})" for place in (larger, *abbreviations))
    heading, *others = map(Heading, forms)
    return Concept(Kind.PLACE, scheme, (heading,), distinct(others))
