"""Checks a finished run against its decisions, and says why any had no effect, or cost a link."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from clustering.records import Identifier, Kind
from clustering.weights.links import AUTHORITY_CLAIMED
from reconcile.decisions.constraints import RunConstraints
from reconcile.decisions.decision import Decision, Verb
from reconcile.decisions.locating import LocatedDecision
from reconcile.decisions.rival_links import cited, rival_identifiers
from reconcile.model.resolution import Entity, Resolution
from sources.identifiers import cite, fits, record_uri
from sources.outcomes import Method

_Sides = Sequence[Sequence[Entity]]
"""The entities that each side of a decision has become."""


def decision_warnings(decided: RunConstraints, resolution: Resolution, file: str) -> list[str]:
    """Return what the user must be told about the decisions of a run, which are kept in `file`."""
    decisions = {located.decision.id: located.decision for located in decided.located}
    remarks = [f"Decision {id} ({decisions[id]}) has no effect: {why}" for id, why in unobeyed(decided, resolution)]
    remarks += [f"Decision {id} ({decisions[id]}) {what}" for id, what in side_effects(decided, resolution)]
    return [*decided.problems, *(f"{file}: {remark}" for remark in remarks)]


def unobeyed(decided: RunConstraints, resolution: Resolution) -> Iterator[tuple[str, str]]:
    """Yield the id of each decision that the result does not bear out, with the reason. Known faults are left out."""
    sound = {each.decision: _listed_sides(each) for each in decided.located if each.decision.id not in decided.faults}
    entity_of = _entities_by_member(resolution, {one for sides in sound.values() for side in sides for one in side})
    for decision, members in sound.items():
        sides = [list({entity_of[member].uri: entity_of[member] for member in side}.values()) for side in members]
        if all(sides) and (why := _CHECKS[decision.verb](decision, sides)):
            yield decision.id, why


def _listed_sides(located: LocatedDecision) -> list[frozenset[int]]:
    """Return the mentions in the records that a decision lists. Other decisions may make exceptions of the rest."""
    return [side - located.unlisted for side in located.sides]


def side_effects(decided: RunConstraints, resolution: Resolution) -> Iterator[tuple[str, str]]:
    """Yield the id of each decision that cost an entity a link, with what happened and the remedy."""
    yield from _links_taken(decided, resolution)
    yield from _links_dropped(decided, resolution)


def _links_dropped(decided: RunConstraints, resolution: Resolution) -> Iterator[tuple[str, str]]:
    """Yield each merge of headings that the records give different authorities, unless a person has chosen since."""
    merges = [each for each in decided.located if each.decision.verb is Verb.SAME and all(each.sides)]
    rivals = {each: rival_identifiers(*(_given(decided, resolution, side) for side in each.sides)) for each in merges}
    entity_of = _entities_by_member(resolution, {min(side) for each in merges if rivals[each] for side in each.sides})
    for merge in filter(rivals.__getitem__, merges):
        entity, other = (entity_of[min(side)] for side in merge.sides)
        chosen = {link.identifier.scheme for link in entity.links if link.method is Method.PERSON}
        lost = [one for one in rivals[merge] if one.scheme not in chosen and one not in _authorities([entity])]
        if lost and entity.uri == other.uri:
            what = f"merges headings with different authorities, which leaves {entity.label} without {cited(lost)}."
            yield merge.decision.id, f"{what} Link the right ones, or withdraw the merge."


def _given(decided: RunConstraints, resolution: Resolution, members: Iterable[int]) -> set[Identifier]:
    """Return the authorities that the records give some mentions, but for those that a person has refused."""
    records = ((member, resolution.mentions[member].record) for member in members)
    return {
        identifier
        for member, record in records
        if record.kind not in (Kind.WORK, Kind.INSTANCE) and member not in decided.no_authority
        for identifier in record.identifiers
        if record_uri(identifier)
        and fits(identifier, record.kind)
        and identifier not in decided.refused.get(member, ())
    }


def _links_taken(decided: RunConstraints, resolution: Resolution) -> Iterator[tuple[str, str]]:
    """Yield the id of each link that took its authority from another entity, with words that name that entity."""
    links = (located.decision for located in decided.located if located.decision.verb is Verb.LINK)
    chooser = {authority: decision.id for decision in links for authority in decision.authorities}
    for question in resolution.questions if chooser else ():
        for match in filter(None, (candidate.match for candidate in question.candidates)):
            if match.identifier in chooser and AUTHORITY_CLAIMED in match.comparison.findings:
                loser = resolution.entities[question.entity].label
                taken = f"takes {cite(match.identifier)} from {loser}. Merge the two, or unlink the wrong one."
                yield chooser[match.identifier], taken


def _entities_by_member(resolution: Resolution, members: set[int]) -> dict[int, Entity]:
    entities = resolution.entities if members else ()
    return {member: entity for entity in entities for member in members.intersection(entity.members)}


def _share(sides: _Sides, name: Callable[[Entity], str]) -> bool:
    first, second = sides
    return not set(map(name, first)).isdisjoint(map(name, second))


def _uri(entity: Entity) -> str:
    return entity.uri


def _opus_uri(entity: Entity) -> str:
    return entity.opus or entity.uri


def _authorities(entities: Iterable[Entity]) -> set[Identifier]:
    return {link.identifier for entity in entities for link in entity.links}


def _check_same(decision: Decision, sides: _Sides) -> str:
    return "" if _share(sides, _uri) else "this run does not merge these. Check --merge-instances and --no-merge-works."


def _check_apart(decision: Decision, sides: _Sides) -> str:
    return "both sides are one node of the input, which cannot be divided." if _share(sides, _uri) else ""


def _check_same_opus(decision: Decision, sides: _Sides) -> str:
    return "" if _share(sides, _opus_uri) else "another decision keeps these Works out of one Opus."


def _check_opuses_apart(decision: Decision, sides: _Sides) -> str:
    if _share(sides, _uri):
        return "one Work has records on both sides. Split that Work first."
    return "other decisions hold these Works in one Opus." if _share(sides, _opus_uri) else ""


def _check_link(decision: Decision, sides: _Sides) -> str:
    # A cancelled authority leads to its successor, so the link may have another number.
    linked = any(link.method is Method.PERSON for entity in sides[0] for link in entity.links)
    obeyed = linked or _authorities(sides[0]).issuperset(decision.authorities)
    return "" if obeyed else "the run could not link it. The authority may be cancelled, or of another kind."


def _check_not_link(decision: Decision, sides: _Sides) -> str:
    obeyed = _authorities(sides[0]).isdisjoint(decision.authorities)
    return "" if obeyed else "it is merged with a heading that was given this authority."


def _check_no_authority(decision: Decision, sides: _Sides) -> str:
    linked = sorted(_authorities(sides[0]))
    return f"it is linked to {cite(linked[0])}. Remove that link." if linked else ""


def _check_label(decision: Decision, sides: _Sides) -> str:
    obeyed = any(entity.label == decision.text for entity in sides[0])
    return "" if obeyed else f'another decision labels the same entity "{sides[0][0].label}".'


def _check_opus_label(decision: Decision, sides: _Sides) -> str:
    return "" if any(entity.opus for entity in sides[0]) else "its Works are no longer in an Opus."


_CHECKS: dict[Verb, Callable[[Decision, _Sides], str]] = {
    Verb.SAME: _check_same,
    Verb.DIFFERENT: _check_apart,
    Verb.SPLIT: _check_apart,
    Verb.LINK: _check_link,
    Verb.NOT_LINK: _check_not_link,
    Verb.NO_AUTHORITY: _check_no_authority,
    Verb.LABEL: _check_label,
    Verb.SAME_OPUS: _check_same_opus,
    Verb.DIFFERENT_OPUS: _check_opuses_apart,
    Verb.SPLIT_OPUS: _check_opuses_apart,
    Verb.LABEL_OPUS: _check_opus_label,
}
