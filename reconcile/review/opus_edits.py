"""Makes decisions about Opuses. An Opus may have no mention of its own, so they name those of its Works and Hubs."""

from collections.abc import Iterable, Sequence

from clustering.errors import UsageError
from clustering.records import Work
from reconcile.decisions.decision import Decision, Side, Signature, Verb, side_of
from reconcile.model.resolution import Entity, Resolution
from reconcile.review.row_references import keys_of


def is_opus(entity: Entity) -> bool:
    return entity.opus == entity.uri


def in_opus_with(resolution: Resolution, entity: Entity) -> list[Entity]:
    """Return the Works and Hubs of the Opus that an entity is or belongs to. A Work with none is alone."""
    if not isinstance(entity.record, Work):
        raise UsageError(f"{entity.label} is a {entity.kind}. Only a Work or a Hub belongs to an Opus.")
    if not entity.opus:
        return [entity]
    return [other for other in resolution.entities if other.opus == entity.opus and other.members]


def side_of_works(resolution: Resolution, works: Iterable[Entity]) -> Side:
    """Return the mentions of some Works and Hubs as one side of a decision."""
    return side_of(keys_of(resolution, (member for work in works for member in work.members)))


def join(resolution: Resolution, moving: Entity, target: Entity, by: Signature) -> list[Decision]:
    """Return the decisions that put a Work into the Opus of the target, or that make two Opuses one.

    A Work that is in another Opus leaves that, which otherwise would come along with it.
    """
    ours, theirs = in_opus_with(resolution, moving), in_opus_with(resolution, target)
    if ours == theirs:
        raise UsageError(f"{moving.label} and {target.label} are in one Opus already.")
    leaves = len(ours) > 1 and not is_opus(moving)
    sides = side_of_works(resolution, [moving] if leaves else ours), side_of_works(resolution, theirs)
    return [*([split(resolution, [moving], by)] if leaves else []), Decision(Verb.SAME_OPUS, sides, by)]


def keep_apart(resolution: Resolution, a: Entity, b: Entity, by: Signature) -> Decision:
    """Return the decision that two Works or Opuses are different creations. If they are one now, a Work leaves it."""
    ours, theirs = in_opus_with(resolution, a), in_opus_with(resolution, b)
    if ours == theirs:
        return split(resolution, [b if is_opus(a) else a], by)
    return Decision(Verb.DIFFERENT_OPUS, (side_of_works(resolution, ours), side_of_works(resolution, theirs)), by)


def split(resolution: Resolution, leaving: Sequence[Entity], by: Signature) -> Decision:
    """Return the decision that some Works leave their Opus. Several make an Opus of their own."""
    uris = {work.uri for work in leaving}
    works = in_opus_with(resolution, leaving[0]) if leaving else []
    if not uris < {work.uri for work in works}:
        raise UsageError("Choose some, but not all, of the Works of one Opus to take out of it.")
    staying = (work for work in works if work.uri not in uris)
    return Decision(Verb.SPLIT_OPUS, (side_of_works(resolution, leaving), side_of_works(resolution, staying)), by)
