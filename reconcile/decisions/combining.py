"""Combines many decisions into one consistent set of merges, separations, links and labels.

Where decisions contradict each other, their mentions stay apart and unlinked.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from clustering.records import LEVELS, Identifier, Kind, Work
from reconcile.decisions.decision import Decision, Verb
from reconcile.decisions.locating import LocatedDecision

DecidedMentions = dict[int, LocatedDecision]
"""Some mentions, each with the decision that put it among them."""


class Overruled(NamedTuple):
    """A decision that does not hold for all its mentions, with the decisions that prevent it."""

    located: LocatedDecision
    by: tuple[LocatedDecision, ...]
    """Empty when the decision contradicts itself."""
    exception: bool = False
    """It still holds for other mentions, and only gives way to a split or to a decision about one record."""


class CannotLink(NamedTuple):
    """Two sets of mentions that must never be in one cluster."""

    left: DecidedMentions
    right: DecidedMentions


@dataclass(slots=True)
class CombinedDecisions:
    """What holds when some decisions are taken together. Mentions are given by their positions."""

    together: list[tuple[int, ...]] = field(default_factory=list)
    apart: list[CannotLink] = field(default_factory=list)
    chosen: dict[Identifier, DecidedMentions] = field(default_factory=lambda: defaultdict(dict))
    refused: dict[Identifier, DecidedMentions] = field(default_factory=lambda: defaultdict(dict))
    no_authority: DecidedMentions = field(default_factory=dict)
    labels: DecidedMentions = field(default_factory=dict)
    overruled: list[Overruled] = field(default_factory=list)
    opuses: "CombinedDecisions | None" = None
    """What holds for the Opuses of the mentions, if anything was decided about those."""


def combine_decisions(decisions: Sequence[LocatedDecision]) -> CombinedDecisions:
    """Return what holds of the decisions, and what had to give way."""
    of_entities = [located for located in decisions if not located.decision.verb.is_about_opuses]
    combined = _combine(of_entities)
    if of_opuses := [located for located in decisions if located.decision.verb.is_about_opuses]:
        combined.opuses = _combine(of_opuses)
        combined.overruled += combined.opuses.overruled
        combined.overruled += _works_in_two_opuses(of_entities, combined.together, combined.opuses.apart)
    return combined


def _works_in_two_opuses(
    decisions: Sequence[LocatedDecision], together: Sequence[tuple[int, ...]], apart: Sequence[CannotLink]
) -> Iterator[Overruled]:
    """Yield each separation of Opuses that runs through a Work which people have merged."""
    group_of = {mention: number for number, group in enumerate(together) for mention in group}
    for left, right in apart:
        divided = {group_of.get(mention, -1) for mention in left} & {group_of.get(mention, -2) for mention in right}
        merges = (located for located in decisions if divided and located.decision.verb in (Verb.SAME, Verb.SPLIT))
        if by := tuple(one for one in merges if not divided.isdisjoint(map(group_of.get, one.sides[0] | one.sides[1]))):
            yield Overruled(next(iter(left.values())), by)


def _combine(decisions: Sequence[LocatedDecision]) -> CombinedDecisions:
    """Combine the decisions about entities, or those about Opuses. Merges come last, so they give way to the rest."""
    by_verb: dict[Verb, list[LocatedDecision]] = defaultdict(list)
    for located in decisions:
        by_verb[located.decision.verb.plain].append(located)
    combined = CombinedDecisions()
    _add_links_and_labels(by_verb[Verb.LINK], by_verb[Verb.LABEL], _by_mention(decisions), combined)
    _add_refusals(by_verb[Verb.SPLIT] + by_verb[Verb.NOT_LINK], combined)
    for located in by_verb[Verb.SPLIT] + by_verb[Verb.DIFFERENT]:
        _add_separation(located, combined)
    _add_no_authority(by_verb[Verb.NO_AUTHORITY], combined)
    combined.apart += filter(all, _separations_implied_by_links(combined))
    _add_merges(by_verb[Verb.SAME], by_verb[Verb.SPLIT], combined)
    return combined


def _by_mention(decisions: Sequence[LocatedDecision]) -> dict[int, list[LocatedDecision]]:
    """Return, for each mention, the decisions that have it on their first side."""
    by_mention = defaultdict(list)
    for located in decisions:
        for mention in located.sides[0]:
            by_mention[mention].append(located)
    return by_mention


def _add_links_and_labels(
    links: Sequence[LocatedDecision],
    labels: Sequence[LocatedDecision],
    by_mention: Mapping[int, Sequence[LocatedDecision]],
    combined: CombinedDecisions,
) -> None:
    for link in links:
        for authority in link.decision.authorities:
            combined.chosen[authority].update(_unopposed_mentions(link, by_mention, combined))
    for label in labels:
        combined.labels.update(_unopposed_mentions(label, by_mention, combined))


def _unopposed_mentions(
    located: LocatedDecision, by_mention: Mapping[int, Sequence[LocatedDecision]], combined: CombinedDecisions
) -> DecidedMentions:
    """Return the mentions for which a link or a label holds, and record what overrules it for the others."""
    unopposed = {}
    is_narrower: dict[LocatedDecision, bool] = {}
    for mention in sorted(located.sides[0]):
        unlisted = mention in located.unlisted
        # A decision that lists a record is not opposed there by one that only covers the heading.
        rivals = (other for other in by_mention[mention] if unlisted or mention not in other.unlisted)
        opponents = [other for other in rivals if _opposes(other.decision, located.decision)]
        if not opponents:
            unopposed[mention] = located
        for other in opponents:
            is_narrower[other] = is_narrower.get(other, True) and unlisted and mention not in other.unlisted
    for other, narrower in is_narrower.items():
        partly_split_off = bool(unopposed) and other.decision.verb.plain is Verb.SPLIT
        combined.overruled.append(Overruled(located, (other,), narrower or partly_split_off))
    return unopposed


def _opposes(other: Decision, decision: Decision) -> bool:
    """Return whether a link or a label cannot hold for a mention of which `other` is true."""
    if decision.verb.plain is Verb.LABEL:
        return other.verb is decision.verb and other.text != decision.text
    if other.verb is Verb.LINK:
        # One thing has at most one record in each authority file.
        return any(a.scheme == b.scheme and a != b for a in other.authorities for b in decision.authorities)
    return other.verb is Verb.NO_AUTHORITY or not set(other.authorities).isdisjoint(decision.authorities)


def _add_refusals(refusals: Sequence[LocatedDecision], combined: CombinedDecisions) -> None:
    for located in refusals:
        for authority in located.decision.authorities:
            mentions = located.sides[0].difference(combined.chosen.get(authority, ()))
            combined.refused[authority].update(dict.fromkeys(mentions, located))


def _add_separation(located: LocatedDecision, combined: CombinedDecisions) -> None:
    """Keep the sides of a `different` or a `split` apart."""
    first, second = located.sides
    separation = CannotLink(dict.fromkeys(first - second, located), dict.fromkeys(second - first, located))
    if not all(separation):
        combined.overruled.append(Overruled(located, ()))
        return
    combined.apart.append(separation)
    for authority, linked in combined.chosen.items():
        if is_one_identity(authority, located.decision.sides[0][0].kind):
            left, right = (_first_decision(side, linked) for side in separation)
            if left and right:
                combined.overruled.append(Overruled(located, tuple(dict.fromkeys((left, right)))))


def _first_decision(mentions: Iterable[int], decided: DecidedMentions) -> LocatedDecision | None:
    return next((decided[mention] for mention in mentions if mention in decided), None)


def _add_no_authority(decisions: Sequence[LocatedDecision], combined: CombinedDecisions) -> None:
    """Record the mentions that have no authority, and keep them apart from all that were given one."""
    linked = {mention: link for mentions in combined.chosen.values() for mention, link in mentions.items()}
    for located in decisions:
        combined.no_authority.update({mention: located for mention in located.sides[0] if mention not in linked})
    if linked and combined.no_authority:
        combined.apart.append(CannotLink(linked, combined.no_authority))


def _separations_implied_by_links(combined: CombinedDecisions) -> Iterator[CannotLink]:
    """Keep what is linked to an authority apart from what is not that authority, or is another in the same file."""
    by_scheme = defaultdict(list)
    for authority, linked in sorted(combined.chosen.items()):
        by_scheme[authority.scheme].append(linked)
        refused = combined.refused.get(authority, {}).items()
        yield CannotLink(linked, {mention: by for mention, by in refused if by.decision.verb is Verb.NOT_LINK})
    for groups in by_scheme.values():
        # Any two groups differ in some binary digit of their numbers, so one constraint a digit does for all pairs.
        for digit in range((len(groups) - 1).bit_length()):
            separation = CannotLink({}, {})
            for number, linked in enumerate(groups):
                separation[number >> digit & 1].update(linked)
            yield separation


@dataclass(slots=True, eq=False)
class _Group:
    """Mentions that have been merged so far."""

    mentions: list[int]
    separations: dict[tuple[int, int], LocatedDecision] = field(default_factory=dict)
    """By the number of a `CannotLink`, and the side of it (0 or 1) that the group is on."""

    def obstacle(self, other: "_Group") -> tuple[LocatedDecision, ...]:
        """Return the decisions behind the first constraint that keeps two groups apart, or nothing if none does."""
        between = [(number, side) for number, side in self.separations if (number, 1 - side) in other.separations]
        if not between:
            return ()
        number, side = min(between)
        return tuple(dict.fromkeys((self.separations[number, side], other.separations[number, 1 - side])))


def _add_merges(
    same: Sequence[LocatedDecision], splits: Sequence[LocatedDecision], combined: CombinedDecisions
) -> None:
    """Merge both sides of each `same`, and each side of each `split`, as far as the separations allow."""
    links = _links_to_one_name(combined)
    groups = _single_groups([*same, *splits, *(link for each in links for link in each.values())], combined.apart)
    for located in same:
        combined.overruled += _merge_sides(located, groups)
    for located in splits:
        first, second = located.sides
        _merge_mentions(sorted(first - second), groups)
        _merge_mentions(sorted(second - first), groups)
    for linked in links:
        combined.overruled += _merge_linked(linked, groups)
    merged = (group.mentions for group in set(groups.values()) if len(group.mentions) > 1)
    combined.together = sorted(tuple(sorted(mentions)) for mentions in merged)


def _links_to_one_name(combined: CombinedDecisions) -> list[DecidedMentions]:
    """Return the mentions of each identity that several decisions link to."""
    return [
        linked
        for authority, linked in sorted(combined.chosen.items())
        if len(set(linked.values())) > 1
        and is_one_identity(authority, next(iter(linked.values())).decision.targets[0].kind)
    ]


def is_one_identity(authority: Identifier, kind: Kind) -> bool:
    """Return whether all the headings of a kind that are linked to an authority must be one entity."""
    # Other files often unite a pseudonym with its bearer, and many Works share a Hub; an LC name is one identity.
    return authority.scheme == "lc" and LEVELS[kind] is not Work


def _merge_linked(linked: DecidedMentions, groups: dict[int, _Group]) -> Iterator[Overruled]:
    """Merge what people linked to one identity, and yield each link that other decisions keep from the rest."""
    # A place as a subject and its government as an author rightly have one authority.
    by_level: dict[type, dict[LocatedDecision, int]] = defaultdict(dict)
    for mention, link in linked.items():
        by_level[LEVELS[link.decision.targets[0].kind]].setdefault(link, mention)
    for first_mentions in by_level.values():
        for by, mention in _merge_mentions(first_mentions.values(), groups).items():
            parties = dict.fromkeys((next(iter(first_mentions)), *by))
            yield Overruled(linked[mention], tuple(party for party in parties if party is not linked[mention]))


def _single_groups(decisions: Sequence[LocatedDecision], apart: Sequence[CannotLink]) -> dict[int, _Group]:
    """Return a group of its own for each mention of the decisions."""
    groups = {mention: _Group([mention]) for located in decisions for side in located.sides for mention in side}
    for number, separation in enumerate(apart):
        for side, mentions in enumerate(separation):
            for mention in mentions.keys() & groups.keys():
                groups[mention].separations[number, side] = mentions[mention]
    return groups


def _merge_sides(located: LocatedDecision, groups: dict[int, _Group]) -> list[Overruled]:
    """Merge the mentions of a `same`, those in listed records first, and return what overruled it."""
    first, second = located.sides
    mentions = sorted(first | second, key=lambda mention: (mention in located.unlisted, mention))
    obstacles = _merge_mentions(mentions, groups)
    sides_met = not {groups[mention] for mention in first}.isdisjoint(groups[mention] for mention in second)
    overruled = []
    for by, mention in obstacles.items():
        gives_way = mention in located.unlisted or by[0].decision.verb.plain is Verb.SPLIT
        overruled.append(Overruled(located, by, sides_met and gives_way))
    return overruled


def _merge_mentions(mentions: Iterable[int], groups: dict[int, _Group]) -> dict[tuple[LocatedDecision, ...], int]:
    """Put each mention in the first group that may take it. Return each obstacle with the first mention it stopped."""
    representatives: list[int] = []
    obstacles: dict[tuple[LocatedDecision, ...], int] = {}
    for mention in mentions:
        for representative in representatives:
            small, large = sorted((groups[mention], groups[representative]), key=lambda group: len(group.mentions))
            if small is large:
                break
            if obstacle := small.obstacle(large):
                obstacles.setdefault(obstacle, mention)
                continue
            large.mentions += small.mentions
            large.separations.update(small.separations)
            groups.update(dict.fromkeys(small.mentions, large))
            break
        else:
            representatives.append(mention)
    return obstacles
