"""Writes the sentences that the explanations of one entity and of a pair have in common."""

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


def introduce(context: RunContext, target: Located) -> Iterator[Point]:
    """Yield the opening point about an entity: its label, kind, status and size."""
    entity = context.entities[target.entity]
    kind = "opus" if entity.opus == entity.uri else entity.kind
    size = f"{counted(len(entity.members), 'mention')} in " if entity.members else "made by the run for "
    facts = [f"{kind}, {entity.status}: {size}{counted(entity.uses, 'record')}", f"in the output: {entity.uri}"]
    if target.mention is not None and len(entity.members) > 1:
        facts.append(f"asked about: {mention_text(context, target.mention)}")
    if entity.credit:
        facts.append(f"decided on by {entity.credit}")
    yield Point(entity.label, items=tuple(facts))
    if target.namesakes:
        yield Point(
            "The name also fits these. Give a URI to choose:", items=listed(context.resolution, target.namesakes)
        )


def merge_points(context: RunContext, mention: int) -> Iterator[Point]:
    """Yield the point about the merge by which a mention first joined another."""
    if reason := context.resolution.reasons[mention]:
        # A decision holds all its records together, even those that the rules would have joined without it.
        verb = "is kept with" if reason.method is Method.PERSON else "joined"
        text = f"{mention_text(context, mention)} {verb} {mention_text(context, reason.partner)}, {HOW[reason.method]}."
        yield Point(text, reason.comparison)


def mention_text(context: RunContext, position: int) -> str:
    """Return a mention's label with its record."""
    mention = context.mentions[position]
    record = " ".join(filter(None, (mention.key.member, mention.key.record)))
    return f'"{mention.label}" (record {record})' if record else f'"{mention.label}"'


def entity_text(entity: Entity) -> str:
    """Return an entity's label with its URI."""
    return f'"{entity.label}" <{entity.uri}>'


def authority_text(match: Match) -> str:
    """Return an authority's identifier, heading and source."""
    heading = f' "{heading_of(match.authority.record)}"' if match.authority else ""
    return cite(match.identifier) + heading + (f" from {match.source}" if match.source else "")


def link_point(link: Match) -> Point:
    """Return the point about a link."""
    return Point(f"Linked to {authority_text(link)}, {HOW[link.method]}.", link.comparison)


def doubtful_link_point(context: RunContext, match: Match) -> Point:
    """Return the point about a link that is in review."""
    why = shortfall(match.comparison, context.thresholds) or "another candidate fits about as well"
    return Point(f"In review: is it {authority_text(match)}? It was not linked: {why}.", match.comparison)


def command_argument(context: RunContext, target: Located) -> str:
    """Return what to call the target in a command."""
    if target.mention is None:
        return quote(context.entities[target.entity].uri)
    return quote(context.mentions[target.mention].local_uri)
