"""Makes decisions about the entities of a run: merge, split, link and so on. Nothing is stored until `storage.add`.

Members are positions in `Resolution.mentions`, as in `Entity.members`.
"""

from collections.abc import Iterable

from clustering.errors import UsageError
from clustering.records import Identifier, Kind
from reconcile.decisions.authority_text import read_authority
from reconcile.decisions.decision import Decision, Scope, Side, Signature, Verb, side_of
from reconcile.model.resolution import Entity, Resolution
from reconcile.review import opus_edits
from reconcile.review.opus_edits import is_opus
from reconcile.review.row_references import keys_of
from sources.identifiers import cite, fits


def merge(resolution: Resolution, a: Entity, b: Entity, by: Signature, scope: Scope = Scope.RECORD) -> Decision:
    """Return the decision that two entities are one."""
    return Decision(Verb.SAME, _two_sides(resolution, a, b, scope), by)


def merge_or_join(
    resolution: Resolution, a: Entity, b: Entity, by: Signature, scope: Scope = Scope.RECORD
) -> list[Decision]:
    """Return the decisions that make two entities one. A Work is never merged with an Opus or a Hub: it joins it."""
    if not _is_about_opuses(a, b):
        both_opuses = is_opus(a) and is_opus(b)
        return [merge(resolution, a, b, by, scope), *(opus_edits.join(resolution, a, b, by) if both_opuses else ())]
    moving, target = sorted((a, b), key=lambda entity: (entity.kind is Kind.HUB, is_opus(entity)))
    return opus_edits.join(resolution, moving, target, by)


def _is_about_opuses(a: Entity, b: Entity) -> bool:
    """Return whether two entities are a Work and a Hub, or include an Opus that no record mentions."""
    kinds = {a.kind, b.kind}
    return kinds == {Kind.WORK, Kind.HUB} or (kinds == {Kind.HUB} and not (a.members and b.members))


def keep_apart(resolution: Resolution, a: Entity, b: Entity, by: Signature, scope: Scope = Scope.RECORD) -> Decision:
    """Return the decision that two entities are different."""
    if _is_about_opuses(a, b):
        return opus_edits.keep_apart(resolution, a, b, by)
    return Decision(Verb.DIFFERENT, _two_sides(resolution, a, b, scope), by)


def split(
    resolution: Resolution, entity: Entity, members: Iterable[int], by: Signature, scope: Scope = Scope.RECORD
) -> Decision:
    """Return the decision that some members are an entity of their own.

    The rest stay together and keep the links. The scope applies to the rest.
    """
    leaving = set(keys_of(resolution, set(members) & set(entity.members)))
    staying = set(keys_of(resolution, entity.members)) - leaving
    if not leaving or not staying:
        raise UsageError(f"Choose some, but not all, of the records of {entity.label} to split off.")
    links = tuple(link.identifier for link in entity.links)
    return Decision(Verb.SPLIT, (side_of(leaving), side_of(staying, scope)), by, links)


def link(
    resolution: Resolution, entity: Entity, authority: Identifier | str, by: Signature, scope: Scope = Scope.RECORD
) -> Decision:
    """Return the decision that an entity is an authority, which may be pasted text: a URI, an LCCN or a Q-id."""
    identifier = _as_identifier(authority)
    if not entity.members:
        raise UsageError(f"No record mentions {entity.label}, so it cannot be linked. Merge it with a Hub that is.")
    if not fits(identifier, entity.kind):
        raise UsageError(f"{cite(identifier)} cannot describe a {entity.kind}. Check the identifier.")
    return Decision(Verb.LINK, (_side(resolution, entity, scope),), by, (identifier,))


def unlink(
    resolution: Resolution, entity: Entity, authority: Identifier | str, by: Signature, scope: Scope = Scope.RECORD
) -> Decision:
    """Return the decision that an entity is not this authority."""
    return Decision(Verb.NOT_LINK, (_side(resolution, entity, scope),), by, (_as_identifier(authority),))


def no_authority(resolution: Resolution, entity: Entity, by: Signature, scope: Scope = Scope.RECORD) -> Decision:
    """Return the decision that no authority exists yet for an entity."""
    return Decision(Verb.NO_AUTHORITY, (_side(resolution, entity, scope),), by)


def prefer_label(
    resolution: Resolution, entity: Entity, label: str, by: Signature, scope: Scope = Scope.RECORD
) -> Decision:
    """Return the decision that an entity is shown under this label."""
    if not label.strip():
        raise UsageError("A label cannot be empty. Give the heading as it should be shown.")
    verb = Verb.LABEL if entity.members else Verb.LABEL_OPUS
    return Decision(verb, (_side(resolution, entity, scope),), by, text=" ".join(label.split()))


def _side(resolution: Resolution, entity: Entity, scope: Scope) -> Side:
    if not entity.members:
        return opus_edits.side_of_works(resolution, opus_edits.in_opus_with(resolution, entity))
    return side_of(keys_of(resolution, entity.members), scope)


def _two_sides(resolution: Resolution, a: Entity, b: Entity, scope: Scope) -> tuple[Side, Side]:
    sides = _side(resolution, a, scope), _side(resolution, b, scope)
    if a.uri == b.uri:
        raise UsageError(f"Both are the one entity {a.label}. Name two, or split it.")
    if type(a.record) is not type(b.record):
        raise UsageError(f"A {a.kind} and a {b.kind} are never merged. Name two things of one sort.")
    return sides


def _as_identifier(authority: Identifier | str) -> Identifier:
    if isinstance(authority, Identifier):
        return authority
    if identifier := read_authority(authority):
        return identifier
    raise UsageError(f"`{authority}` names no authority. Give its URI, LCCN or Q-id.")
