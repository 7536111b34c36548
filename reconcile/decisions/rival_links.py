"""Finds the links that a merge puts in doubt: an entity can have only one in each authority file."""

from collections.abc import Iterable, Set

from clustering.records import Identifier
from reconcile.model.resolution import Entity
from sources.identifiers import cite


def rival_identifiers(ours: Set[Identifier], theirs: Set[Identifier]) -> list[Identifier]:
    """Return the identifiers of two sides in the files where both have one, and they share none."""
    files = {one.scheme for one in ours} & {one.scheme for one in theirs} - {one.scheme for one in ours & theirs}
    return sorted(one for one in ours | theirs if one.scheme in files)


def rival_links(a: Entity, b: Entity) -> list[Identifier]:
    """Return the links of two entities that cannot all stand if the two are merged."""
    return rival_identifiers({link.identifier for link in a.links}, {link.identifier for link in b.links})


def cited(identifiers: Iterable[Identifier]) -> str:
    """Return some identifiers as a list in a sentence."""
    return ", ".join(map(cite, identifiers))
