"""Turns decisions into constraints on the mentions of one run."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from clustering.engine.clusters import Constraints
from clustering.records import Identifier
from reconcile.decisions.conflicts import Conflict
from reconcile.decisions.decision import Verb
from reconcile.decisions.placing import Placed, place
from reconcile.decisions.settling import Settlement, settle
from reconcile.decisions.storage import Decisions
from reconcile.model.mentions import Mention


@dataclass(frozen=True, slots=True)
class RunConstraints:
    """What people decided, by position among the mentions. It never contradicts itself."""

    constraints: Constraints = field(default_factory=Constraints)
    chosen: Mapping[int, tuple[Identifier, ...]] = field(default_factory=dict)
    refused: Mapping[int, tuple[Identifier, ...]] = field(default_factory=dict)
    no_authority: frozenset[int] = frozenset()
    labels: Mapping[int, str] = field(default_factory=dict)
    credits: Mapping[int, str] = field(default_factory=dict)
    """Who decided, and when."""
    problems: tuple[str, ...] = ()
    """Decisions that contradict each other, or that no longer find their mentions."""


def constraints_for(decisions: Decisions, mentions: Sequence[Mention]) -> RunConstraints:
    binding = [decision for decision in decisions if decision.verb is not Verb.DEFER]
    if not binding:
        return RunConstraints()
    placed = place(binding, ((position, key) for position, mention in enumerate(mentions) for key in mention.keys))
    # What was split off stays unlinked and together even if the rest has left the catalogue, and the reverse.
    settlement = settle([one for one in placed if all(one.sides) or one.decision.verb is Verb.SPLIT])
    problems = [_lost(one) for one in placed if not all(one.sides)] + _contradictions(settlement)
    return RunConstraints(
        Constraints(
            tuple(settlement.together),
            tuple((frozenset(fence.left), frozenset(fence.right)) for fence in settlement.fences),
        ),
        _by_mention(settlement.chosen),
        _by_mention(settlement.refused),
        frozenset(settlement.no_authority),
        {mention: one.decision.text for mention, one in settlement.labels.items()},
        _credits(placed),
        tuple(f"{decisions.name}: {problem}" for problem in problems),
    )


def _lost(one: Placed) -> str:
    target = next(named[0] for named, found in zip(one.decision.sides, one.sides, strict=True) if not found)
    where = f" in record {target.records[0]}" if target.records else ""
    return (
        f"Decision {one.decision.id} ({one.decision}) no longer finds {target}{where}. "
        "If the heading has changed, withdraw the decision and decide again."
    )


def _contradictions(settlement: Settlement) -> list[str]:
    conflicts = {
        frozenset((clash.overruled, *clash.by)): Conflict(clash.overruled.decision, tuple(o.decision for o in clash.by))
        for clash in settlement.clashes
        if not clash.exception and all(clash.overruled.sides)
    }
    return [f"{conflict} Withdraw the wrong one with `review decide withdraw`." for conflict in conflicts.values()]


def _by_mention(holders: Mapping[Identifier, Iterable[int]]) -> dict[int, tuple[Identifier, ...]]:
    found: dict[int, tuple[Identifier, ...]] = defaultdict(tuple)
    for authority in sorted(holders):
        for mention in holders[authority]:
            found[mention] += (authority,)
    return dict(found)


def _credits(placed: Sequence[Placed]) -> dict[int, str]:
    """A merge or a link is credited to whoever made it, not to someone who only ruled another out."""
    making: dict[int, set[str]] = defaultdict(set)
    other: dict[int, set[str]] = defaultdict(set)
    for one in placed:
        credits = making if one.decision.verb in (Verb.SAME, Verb.LINK) else other
        for mention in frozenset().union(*one.sides):
            credits[mention].add(str(one.decision.by))
    return {mention: "; ".join(sorted(names)) for mention, names in (other | making).items()}
