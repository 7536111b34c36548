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
    opuses: Constraints = field(default_factory=Constraints)
    """Mentions whose Works must, or must not, share an Opus."""
    opus_labels: Mapping[int, str] = field(default_factory=dict)
    """The label for the Opus of each mention's Work."""
    faults: Mapping[str, str] = field(default_factory=dict)
    """For each decision that has a part in one of the `problems`, by its id, what is wrong."""
    located: Sequence[LocatedDecision] = field(default=(), compare=False)


def constraints_for(decisions: Decisions, mentions: Sequence[Mention]) -> RunConstraints:
    """Return what the decisions require of these mentions, and a message for each that cannot be obeyed."""
    if not (binding := decisions.binding()):
        return RunConstraints()
    keys = ((position, key) for position, mention in enumerate(mentions) for key in mention.keys)
    all_located = locate_decisions(binding, keys)
    combined = combine_decisions([located for located in all_located if _is_applicable(located)])
    opuses = combined.opuses or CombinedDecisions()
    lost = {located.decision: _what_is_lost(located) for located in all_located if not all(located.sides)}
    conflicts = _conflicts(combined)
    problems = [f"Decision {decision.id} ({decision}) {what}" for decision, what in lost.items()]
    problems += [f"{conflict} Withdraw the wrong one with `review decide withdraw`." for conflict in conflicts]
    return RunConstraints(
        constraints=_constraints(combined),
        chosen=_authorities_by_mention(combined.chosen),
        refused=_authorities_by_mention(combined.refused),
        no_authority=frozenset(combined.no_authority),
        labels=_labels(combined),
        credits=_credits(all_located),
        problems=tuple(f"{decisions.name}: {problem}" for problem in problems),
        opuses=_constraints(opuses),
        opus_labels=_labels(opuses),
        faults={decision.id: f"it {what}" for decision, what in lost.items()} | _faults_of(conflicts),
        located=all_located,
    )


def _constraints(combined: CombinedDecisions) -> Constraints:
    apart = tuple((frozenset(left), frozenset(right)) for left, right in combined.apart)
    return Constraints(tuple(combined.together), apart)


def _labels(combined: CombinedDecisions) -> dict[int, str]:
    return {mention: located.decision.text for mention, located in combined.labels.items()}


def _is_applicable(located: LocatedDecision) -> bool:
    # What was split off stays unlinked and together even if the rest has left the catalogue, and the reverse.
    return all(located.sides) or located.decision.verb.plain is Verb.SPLIT


def _what_is_lost(located: LocatedDecision) -> str:
    sides = zip(located.decision.sides, located.sides, strict=True)
    target = next(side[0] for side, mentions in sides if not mentions)
    where = f" in record {target.records[0]}" if target.records else ""
    return f"no longer finds {target}{where}. If the heading has changed, withdraw the decision and decide again."


def _conflicts(combined: CombinedDecisions) -> list[Conflict]:
    conflicts = {}
    for located, by, exception in combined.overruled:
        if not exception and all(located.sides):
            conflicts[frozenset((located, *by))] = Conflict(located.decision, tuple(other.decision for other in by))
    return list(conflicts.values())


def _faults_of(conflicts: Iterable[Conflict]) -> dict[str, str]:
    """Return what to say of each party to a conflict."""
    faults = {}
    for decision, others in conflicts:
        parties = dict.fromkeys((decision, *others))
        for party in parties:
            rest = " and ".join(f"{other.id} ({other})" for other in parties if other is not party)
            faults[party.id] = f"it contradicts {rest or 'itself'}."
    return faults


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
