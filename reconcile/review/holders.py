"""Finds the entity that already has an authority which a reviewer is about to give to another."""

from collections.abc import Sequence

from clustering.records import LEVELS
from reconcile.decisions.combining import is_one_identity
from reconcile.decisions.constraints import constraints_for
from reconcile.decisions.decision import Decision, Verb, side_of
from reconcile.decisions.storage import Decisions
from reconcile.model.resolution import Entity, Resolution
from reconcile.review.row_references import keys_of


def other_holders(resolution: Resolution, decisions: Decisions, link: Decision) -> list[Entity]:
    """Return the other entities that have a link's authority, counting the decisions that are not applied yet."""
    if link.verb is not Verb.LINK:
        return []
    decided = constraints_for(decisions, resolution.mentions)
    (authority,), level = link.authorities, LEVELS[link.targets[0].kind]
    chosen = {member for member, authorities in decided.chosen.items() if authority in authorities}
    refused = {member for member, authorities in decided.refused.items() if authority in authorities}
    holders = [
        entity
        for entity in resolution.entities
        if any(own.identifier == authority for own in entity.links) or not chosen.isdisjoint(entity.members)
    ]
    named = {key for target in link.targets for key in target.keys}
    # What has been merged with the heading, though not yet applied, is no other entity.
    merged = (group for group in decided.constraints.together if holders and named & {*keys_of(resolution, group)})
    exempt = refused.union(decided.no_authority, *merged)
    return [
        entity
        for entity in holders
        if LEVELS[entity.kind] is level
        and entity.members
        and exempt.isdisjoint(entity.members)
        and named.isdisjoint(keys_of(resolution, entity.members))
    ]


def moving_the_link(resolution: Resolution, link: Decision, holders: Sequence[Entity]) -> list[Decision]:
    """Return a link, with the decisions that take its authority from the holders if they cannot share it."""
    losers = [entity for entity in holders if is_one_identity(link.authorities[0], entity.kind)]
    sides = (side_of(keys_of(resolution, entity.members)) for entity in losers)
    return [*(Decision(Verb.NOT_LINK, (side,), link.by, link.authorities) for side in sides), link]
