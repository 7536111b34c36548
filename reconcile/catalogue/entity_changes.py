"""Finds what a build changed about an entity that kept its identifier: its label and its authority."""

from collections.abc import Iterable, Iterator

from clustering.records import Identifier
from reconcile.catalogue.registry import IdChange, RegistryEntry
from sources.identifiers import cite, record_uri

ENTITY_CHANGES = ("relabelled", "linked", "unlinked", "relinked")
ENTITY_COLUMNS = ("old_label", "authority", "old_authority")


def entity_changes(before: Iterable[RegistryEntry], after: Iterable[RegistryEntry]) -> Iterator[IdChange]:
    """Yield the changes to the entities that are current both before and after a build."""
    earlier = {entry.id: entry for entry in before if not entry.ended}
    for entry in after:
        if entry.ended or not (old := earlier.get(entry.id)):
            continue
        if entry.label != old.label:
            yield IdChange("relabelled", entry.id, was=old.label)
        if entry.authority and not old.authority:
            yield IdChange("linked", entry.id)
        elif entry.authority != old.authority:
            yield IdChange("relinked" if entry.authority else "unlinked", entry.id, was=old.authority)


def entity_cells(change: IdChange, entry: RegistryEntry) -> tuple[str, str, str]:
    """Return a change's cells under `ENTITY_COLUMNS`."""
    old_label, old_authority = (change.was, "") if change.change == "relabelled" else ("", change.was)
    return old_label, _authority_uri(entry.authority), _authority_uri(old_authority)


def _authority_uri(stored: str) -> str:
    scheme, _, value = stored.partition(" ")
    identifier = Identifier(scheme, value)
    return record_uri(identifier) or cite(identifier) if stored else ""
