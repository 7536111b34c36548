"""Turns decisions into constraints on the mentions of one run."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from clustering.engine.clusters import Constraints
from clustering.records import Identifier
from reconcile.decisions.combining import CombinedDecisions, combine_decisions
from reconcile.decisions.conflicts import Conflict
from reconcile.decisions.decision import Verb
from reconcile.decisions.locating import LocatedDecision, locate_decisions
from reconcile.decisions.storage import Decisions
from reconcile.model.mentions import Mention


@dataclass(frozen=True, slots=True)
class RunConstraints:
    """What people decided, by position among the mentions. It never contradicts itself."""

    constraints: Constraints = field(default_factory=Constraints)
    chosen: Mapping[int, tuple[Identifier, ...]] = field(default_factory=dict)
    """The authorities that a person linked each mention to."""
    refused: Mapping[int, tuple[Identifier, ...]] = field(default_factory=dict)
    no_authority: frozenset[int] = frozenset()
    labels: Mapping[int, str] = field(default_factory=dict)
    credits: Mapping[int, str] = field(default_factory=dict)
    """Who decided, and when."""
    problems: tuple[str, ...] = ()
    """Decisions that contradict each other, or that no longer find their mentions."""


def constraints_for(decisions: Decisions, mentions: Sequence[Mention]) -> RunConstraints:
    """Return what the decisions require of these mentions, and a message for each that cannot be obeyed."""
    binding = [decision for decision in decisions if decision.verb is not Verb.DEFER]
    if not binding:
        return RunConstraints()
    keys = ((position, key) for position, mention in enumerate(mentions) for key in mention.keys)
    all_located = locate_decisions(binding, keys)
    combined = combine_decisions([located for located in all_located if _is_applicable(located)])
    problems = [_missing_mention_message(located) for located in all_located if not all(located.sides)]
    problems += _contradiction_messages(combined)
    apart = tuple((frozenset(left), frozenset(right)) for left, right in combined.apart)
    return RunConstraints(
        constraints=Constraints(tuple(combined.together), apart),
        chosen=_authorities_by_mention(combined.chosen),
        refused=_authorities_by_mention(combined.refused),
        no_authority=frozenset(combined.no_authority),
        labels={mention: located.decision.text for mention, located in combined.labels.items()},
        credits=_credits(all_located),
        problems=tuple(f"{decisions.name}: {problem}" for problem in problems),
    )


def _is_applicable(located: LocatedDecision) -> bool:
    # What was split off stays unlinked and together even if the rest has left the catalogue, and the reverse.
    return all(located.sides) or located.decision.verb is Verb.SPLIT


def _missing_mention_message(located: LocatedDecision) -> str:
    decision = located.decision
    target = next(side[0] for side, mentions in zip(decision.sides, located.sides, strict=True) if not mentions)
    where = f" in record {target.records[0]}" if target.records else ""
    return (
        f"Decision {decision.id} ({decision}) no longer finds {target}{where}. "
        "If the heading has changed, withdraw the decision and decide again."
    )


def _contradiction_messages(combined: CombinedDecisions) -> list[str]:
    conflicts = {}
    for located, by, exception in combined.overruled:
        if not exception and all(located.sides):
            conflicts[frozenset((located, *by))] = Conflict(located.decision, tuple(other.decision for other in by))
    return [f"{conflict} Withdraw the wrong one with `review decide withdraw`." for conflict in conflicts.values()]


def _authorities_by_mention(by_authority: Mapping[Identifier, Iterable[int]]) -> dict[int, tuple[Identifier, ...]]:
    by_mention: dict[int, tuple[Identifier, ...]] = defaultdict(tuple)
    for authority in sorted(by_authority):
        for mention in by_authority[authority]:
            by_mention[mention] += (authority,)
    return dict(by_mention)


def _credits(decisions: Sequence[LocatedDecision]) -> dict[int, str]:
    """Return who decided about each mention. Whoever made a merge or a link is named, not who ruled another out."""
    makers: dict[int, set[str]] = defaultdict(set)
    others: dict[int, set[str]] = defaultdict(set)
    for located in decisions:
        credits = makers if located.decision.verb in (Verb.SAME, Verb.LINK) else others
        for mention in frozenset().union(*located.sides):
            credits[mention].add(str(located.decision.by))
    return {mention: "; ".join(sorted(names)) for mention, names in (others | makers).items()}
