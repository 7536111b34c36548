"""Finds the names for which a library might establish an authority record, as NACO's members do."""

from clustering.records import Agent
from clustering.text.names import is_placeholder
from reconcile.model.resolution import Resolution, Status

MUCH_USED = 3
"""A name in this many records is worth establishing."""


def names_without_candidates(resolution: Resolution, least_uses: int = MUCH_USED) -> set[int]:
    """Return the positions of the much-used agents for which no authority was linked or proposed.

    There are none if no agent of the run has an authority record, since then most likely nothing was looked up.
    """
    with_candidates = {
        question.entity for question in resolution.questions if any(each.match for each in question.candidates)
    }
    found, was_looked_up = set(), bool(with_candidates)
    for position, entity in enumerate(resolution.entities):
        if not isinstance(entity.record, Agent):
            continue
        was_looked_up |= any(link.authority for link in entity.links)
        is_unlinked = entity.status not in (Status.LINKED, Status.UNCHECKED)
        if is_unlinked and entity.uses >= least_uses and not is_placeholder(entity.label):
            found.add(position)
    return found - with_candidates if was_looked_up else set()
