"""Finds the entity that already has an authority which a reviewer is about to give to another."""

from collections import defaultdict
from collections.abc import Sequence

from clustering.records import LEVELS, Identifier
from reconcile.decisions.combining import is_one_identity
from reconcile.decisions.constraints import RunConstraints
from reconcile.decisions.decision import Decision, Verb, side_of
from reconcile.model.resolution import Entity, Resolution
from reconcile.review.row_references import keys_of


class Holders:
    """Knows which entities have each authority, counting the decisions that are not applied yet."""

    def __init__(self, resolution: Resolution, decided: RunConstraints) -> None:
        self._resolution, self._decided = resolution, decided
        self._holders: dict[Identifier, list[Entity]] = defaultdict(list)
        for entity in resolution.entities:
            if entity.links or not decided.chosen.keys().isdisjoint(entity.members):
                for authority in self._authorities(entity):
                    self._holders[authority].append(entity)

    def other_than(self, link: Decision) -> list[Entity]:
        """Return the entities that have a link's authority, apart from the one that it is about."""
        holders = self._holders.get(link.authorities[0], []) if link.verb is Verb.LINK else []
        named = {key for target in link.targets for key in target.keys}
        # What has been merged with the heading, though not yet applied, is no other entity.
        for group in self._decided.constraints.together if holders else ():
            if not named.isdisjoint(keys := keys_of(self._resolution, group)):
                named.update(keys)
        of_level = (entity for entity in holders if LEVELS[entity.kind] is LEVELS[link.targets[0].kind])
        return [one for one in of_level if one.members and named.isdisjoint(keys_of(self._resolution, one.members))]

    def _authorities(self, entity: Entity) -> set[Identifier]:
        decided = self._decided
        chosen = {authority for member in entity.members for authority in decided.chosen.get(member, ())}
        refused = {authority for member in entity.members for authority in decided.refused.get(member, ())}
        links = entity.links if decided.no_authority.isdisjoint(entity.members) else ()
        return chosen | ({link.identifier for link in links} - refused)


def moving_the_link(resolution: Resolution, link: Decision, holders: Sequence[Entity]) -> list[Decision]:
    """Return a link, with the decisions that take its authority from the holders if they cannot share it."""
    losers = [entity for entity in holders if is_one_identity(link.authorities[0], entity.kind)]
    sides = (side_of(keys_of(resolution, entity.members)) for entity in losers)
    return [*(Decision(Verb.NOT_LINK, (side,), link.by, link.authorities) for side in sides), link]
