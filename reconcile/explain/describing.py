"""The points that an account of one entity and an account of two have in common."""

from collections.abc import Iterator
from shlex import quote

from reconcile.explain.explanation import Point, shortfall
from reconcile.explain.locating import Located, listed
from reconcile.explain.run_context import RunContext
from reconcile.model.mentions import heading_of
from reconcile.model.resolution import Entity
from reconcile.model.wording import counted
from sources.identifiers import cite
from sources.outcomes import Match, Method

HOW = {
    Method.IDENTIFIER: "by an identifier",
    Method.RULE: "by the rules",
    Method.MODEL: "by the trained model",
    Method.PERSON: "by a person's decision",
}


def introduce(inquest: RunContext, target: Located) -> Iterator[Point]:
    entity = inquest.entities[target.entity]
    kind = "opus" if entity.opus == entity.uri else entity.kind
    size = f"{counted(len(entity.members), 'mention')} in " if entity.members else "made by the run for "
    facts = [f"{kind}, {entity.status}: {size}{counted(entity.uses, 'record')}", f"in the output: {entity.uri}"]
    if target.mention is not None and len(entity.members) > 1:
        facts.append(f"asked about: {cited(inquest, target.mention)}")
    if entity.credit:
        facts.append(f"decided on by {entity.credit}")
    yield Point(entity.label, items=tuple(facts))
    if target.namesakes:
        yield Point(
            "The name also fits these. Give a URI to choose:", items=listed(inquest.resolution, target.namesakes)
        )


def joining(inquest: RunContext, mention: int) -> Iterator[Point]:
    """The merge by which a mention first met another, as the run recorded it."""
    if reason := inquest.resolution.reasons[mention]:
        text = f"{cited(inquest, mention)} joined {cited(inquest, reason.partner)}, {HOW[reason.method]}."
        yield Point(text, reason.comparison)


def cited(inquest: RunContext, position: int) -> str:
    mention = inquest.mentions[position]
    record = " ".join(filter(None, (mention.key.member, mention.key.record)))
    return f'"{mention.label}" (record {record})' if record else f'"{mention.label}"'


def named(entity: Entity) -> str:
    return f'"{entity.label}" <{entity.uri}>'


def authority(match: Match) -> str:
    heading = f' "{heading_of(match.authority.record)}"' if match.authority else ""
    return cite(match.identifier) + heading + (f" from {match.source}" if match.source else "")


def linking(link: Match) -> Point:
    return Point(f"Linked to {authority(link)}, {HOW[link.method]}.", link.comparison)


def doubting(inquest: RunContext, match: Match) -> Point:
    why = shortfall(match.comparison, inquest.thresholds) or "another candidate fits about as well"
    return Point(f"In review: is it {authority(match)}? It was not linked: {why}.", match.comparison)


def handle(inquest: RunContext, target: Located) -> str:
    """What to call the target in a command."""
    if target.mention is None:
        return quote(inquest.entities[target.entity].uri)
    return quote(inquest.mentions[target.mention].local_uri)
