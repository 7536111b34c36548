"""Works out what a set of decisions comes to. Where they contradict each other, mentions stay apart and unlinked."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from clustering.records import Identifier
from reconcile.decisions.decision import Verb
from reconcile.decisions.placing import Placed


class Clash(NamedTuple):
    overruled: Placed
    by: tuple[Placed, ...]
    """Empty when the decision contradicts itself."""
    exception: bool = False
    """It still holds for other mentions, and only gives way to a split or to a decision about one record."""


class Fence(NamedTuple):
    """Two sets of mentions that stay apart, each mention with the decision that put it there."""

    left: Mapping[int, Placed]
    right: Mapping[int, Placed]


@dataclass(slots=True)
class Settlement:
    together: list[tuple[int, ...]] = field(default_factory=list)
    fences: list[Fence] = field(default_factory=list)
    chosen: dict[Identifier, dict[int, Placed]] = field(default_factory=lambda: defaultdict(dict))
    refused: dict[Identifier, dict[int, Placed]] = field(default_factory=lambda: defaultdict(dict))
    no_authority: dict[int, Placed] = field(default_factory=dict)
    labels: dict[int, Placed] = field(default_factory=dict)
    clashes: list[Clash] = field(default_factory=list)


def settle(placed: Sequence[Placed]) -> Settlement:
    said: dict[Verb, list[Placed]] = defaultdict(list)
    on: dict[int, list[Placed]] = defaultdict(list)
    for one in placed:
        said[one.decision.verb].append(one)
        for mention in one.sides[0]:
            on[mention].append(one)
    settlement = Settlement()
    for one in said[Verb.LINK]:
        for authority in one.decision.authorities:
            settlement.chosen[authority].update(dict.fromkeys(_upheld(one, on, settlement), one))
    for one in said[Verb.LABEL]:
        settlement.labels.update(dict.fromkeys(_upheld(one, on, settlement), one))
    for one in said[Verb.SPLIT] + said[Verb.NOT_LINK]:
        for authority in one.decision.authorities:
            refusers = one.sides[0].difference(settlement.chosen.get(authority, ()))
            settlement.refused[authority].update(dict.fromkeys(refusers, one))
    linked = {mention: one for holders in settlement.chosen.values() for mention, one in holders.items()}
    for one in said[Verb.NO_AUTHORITY]:
        settlement.no_authority.update({mention: one for mention in one.sides[0] if mention not in linked})
    for one in said[Verb.SPLIT] + said[Verb.DIFFERENT]:
        _separate(one, settlement)
    implied = (Fence(linked, settlement.no_authority), *_between_authorities(settlement))
    settlement.fences += [fence for fence in implied if all(fence)]
    _unite(said[Verb.SAME], said[Verb.SPLIT], settlement)
    return settlement


def _upheld(one: Placed, on: Mapping[int, Sequence[Placed]], settlement: Settlement) -> list[int]:
    """The mentions for which a link or a label stands."""
    upheld = []
    opponents: dict[Placed, bool] = {}
    for mention in sorted(one.sides[0]):
        wide = mention in one.by_heading
        against = [other for other in on[mention] if (wide or mention not in other.by_heading) and _opposes(other, one)]
        if not against:
            upheld.append(mention)
        for other in against:
            opponents[other] = opponents.get(other, True) and wide and mention not in other.by_heading
    for other, narrower in opponents.items():
        settlement.clashes.append(
            Clash(one, (other,), narrower or (bool(upheld) and other.decision.verb is Verb.SPLIT))
        )
    return upheld


def _opposes(other: Placed, one: Placed) -> bool:
    theirs, ours = other.decision, one.decision
    if ours.verb is Verb.LABEL:
        return theirs.verb is Verb.LABEL and theirs.text != ours.text
    if theirs.verb is Verb.LINK:
        return any(a.scheme == b.scheme and a != b for a in theirs.authorities for b in ours.authorities)
    return theirs.verb is Verb.NO_AUTHORITY or not set(theirs.authorities).isdisjoint(ours.authorities)


def _separate(one: Placed, settlement: Settlement) -> None:
    first, second = one.sides
    fence = Fence(dict.fromkeys(first - second, one), dict.fromkeys(second - first, one))
    if not all(fence):
        settlement.clashes.append(Clash(one, ()))
        return
    settlement.fences.append(fence)
    # Other files often unite a pseudonym with its bearer, and many Works share a Hub; an LC name is one identity.
    for authority, holders in settlement.chosen.items():
        if authority.scheme == "lc" and one.decision.sides[0][0].kind not in ("work", "hub"):
            left, right = (next((holders[m] for m in side if m in holders), None) for side in fence)
            if left and right:
                settlement.clashes.append(Clash(one, tuple(dict.fromkeys((left, right)))))


def _between_authorities(settlement: Settlement) -> Iterator[Fence]:
    """What is one authority is neither another of the same file, nor something that is not that authority."""
    files = defaultdict(list)
    for authority, holders in sorted(settlement.chosen.items()):
        files[authority.scheme].append(holders)
        refusers = settlement.refused.get(authority, {})
        yield Fence(holders, {m: one for m, one in refusers.items() if one.decision.verb is Verb.NOT_LINK})
    for groups in files.values():
        # Any two groups differ in some binary digit of their numbers, so a few fences do for all the pairs.
        for digit in range((len(groups) - 1).bit_length()):
            fence: tuple[dict[int, Placed], dict[int, Placed]] = {}, {}
            for number, holders in enumerate(groups):
                fence[number >> digit & 1].update(holders)
            yield Fence(*fence)


@dataclass(slots=True, eq=False)
class _Group:
    mentions: list[int]
    fences: dict[tuple[int, int], Placed] = field(default_factory=dict)
    """By a fence's number and the side of it that the group is on."""


def _unite(same: Sequence[Placed], splits: Sequence[Placed], settlement: Settlement) -> None:
    groups = {mention: _Group([mention]) for one in (*same, *splits) for side in one.sides for mention in side}
    for number, fence in enumerate(settlement.fences):
        for hand, side in enumerate(fence):
            for mention in side.keys() & groups.keys():
                groups[mention].fences[number, hand] = side[mention]
    for one in same:
        first, second = one.sides
        obstacles = _gather(sorted(first | second, key=lambda mention: (mention in one.by_heading, mention)), groups)
        met = not {groups[mention] for mention in first}.isdisjoint(groups[mention] for mention in second)
        for by, mention in obstacles.items():
            yields = mention in one.by_heading or by[0].decision.verb is Verb.SPLIT
            settlement.clashes.append(Clash(one, by, met and yields))
    for one in splits:
        first, second = one.sides
        for mentions in (first - second, second - first):
            _gather(sorted(mentions), groups)
    settlement.together = sorted(tuple(sorted(group.mentions)) for group in set(groups.values()) if group.mentions[1:])


def _gather(mentions: Iterable[int], groups: dict[int, _Group]) -> dict[tuple[Placed, ...], int]:
    """Join the mentions as far as the fences allow, and return what stood in the way of which."""
    anchors: list[int] = []
    obstacles: dict[tuple[Placed, ...], int] = {}
    for mention in mentions:
        for anchor in anchors:
            small, large = sorted((groups[mention], groups[anchor]), key=lambda group: len(group.mentions))
            if small is large:
                break
            if crossed := sorted((number, hand) for number, hand in small.fences if (number, 1 - hand) in large.fences):
                number, hand = crossed[0]
                by = dict.fromkeys((small.fences[number, hand], large.fences[number, 1 - hand]))
                obstacles.setdefault(tuple(by), mention)
                continue
            large.mentions += small.mentions
            large.fences.update(small.fences)
            groups.update(dict.fromkeys(small.mentions, large))
            break
        else:
            anchors.append(mention)
    return obstacles
