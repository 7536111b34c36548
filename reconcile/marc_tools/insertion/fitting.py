"""Checks each field's own heading against its authority.

The converter makes one node of all the fields with one URI in `$0`, so the run judges them together. A stray `$0` would
then put the right fields in doubt, or give its own heading their link.
"""

from collections.abc import Sequence

from clustering.findings import Comparison
from clustering.frozen import changed
from clustering.records import Agent, Concept, Identifier, Record, Work
from clustering.text.word_lists import word_list
from clustering.weights import links as weights
from reconcile.marc_tools.insertion.authorities import Authorities, has_form, is_usable, was_heading
from reconcile.marc_tools.insertion.fields import ENTITY_SCHEMES
from reconcile.marc_tools.insertion.proof import names_agree
from reconcile.model.resolution import Entity
from sources.base import Authority
from sources.identifiers import cite
from sources.marc_keys import HeadingField
from sources.outcomes import Match, Method


def for_one_field(entity: Entity, node: Record, field: HeadingField, label: str, authorities: Authorities) -> Entity:
    """Return an entity with the links that hold for one of its fields. `node` is the mention that the field is in."""
    if not entity.record.identifiers:
        return entity
    is_shared = _has_several_headings(node)
    if not entity.links:
        links = () if entity.credit else _own_links(entity, field, label, is_shared, authorities)
        return changed(entity, links=links) if links else entity
    # A stray heading also draws the fields that have it without a `$0`. A person's merge is not such a mistake.
    may_be_stray = is_shared or (_has_several_headings(entity.record) and not entity.credit)
    held = [link.authority for link in entity.links if link.authority]
    if not may_be_stray or not held or isinstance(node, Work):
        return entity
    return entity if any(fits(field, label, each, authorities) for each in held) else changed(entity, links=())


def fits(field: HeadingField, label: str, authority: Authority, authorities: Authorities) -> bool:
    """Return whether a field's heading, by itself, is a form of an authority's."""
    record = authority.record
    if has_form(authority, label):
        return True
    if isinstance(record, Agent) and field.kind and field.name and names_agree(field.kind, field.name, record):
        return True
    # A record may give a term in only one of its vocabulary's languages.
    if isinstance(record, Concept) and record.scheme in word_list("multilingual_vocabularies"):
        return True
    # A cancelled heading refers to its successor.
    cancelled = [each.identifier for each in authorities.with_label(label) if each.deprecated]
    lineages = map(authorities.lineage, (*cancelled, *field.identifiers))
    return any(
        lineage[1:] and lineage[-1].identifier == authority.identifier and has_form(lineage[0], label)
        for lineage in lineages
    )


def _own_links(
    entity: Entity, field: HeadingField, label: str, is_shared: bool, authorities: Authorities
) -> tuple[Match, ...]:
    """Return the links that a field's identifiers give, if their records show that they are right for its heading."""
    numbers = [number for number in field.identifiers if number.scheme not in ENTITY_SCHEMES]
    lineages = [lineage for number in numbers if (lineage := authorities.lineage(number))]
    # A file has one record for each thing, so of two numbers in it one is wrong.
    if not lineages or len({number.scheme for number in numbers}) < len(numbers):
        return ()
    for lineage in lineages:
        is_right = was_heading(label, lineage) or (is_shared and fits(field, label, lineage[-1], authorities))
        if not (is_right and is_usable(lineage[-1])):
            return ()
    links = [_link(lineage[0].identifier, lineage[-1]) for lineage in lineages]
    return (*links, *(_link(number, None) for number in _vouched_for(field, entity, lineages)))


def _vouched_for(field: HeadingField, entity: Entity, lineages: Sequence[Sequence[Authority]]) -> list[Identifier]:
    """Return a field's other identifiers that can be trusted along with its authorities.

    If another field of the node has another `$0`, one of these is what the two share, and may be the stray.
    """
    records = [each for lineage in lineages for each in lineage]
    others = [number for number in field.identifiers if all(number != each.identifier for each in records)]
    if all(number in field.identifiers or number.scheme in ENTITY_SCHEMES for number in entity.record.identifiers):
        return others
    return [number for number in others if any(number in each.record.identifiers for each in records)]


def _link(given: Identifier, authority: Authority | None) -> Match:
    current = authority.identifier if authority else given
    findings = [weights.GIVEN] if current == given else [weights.GIVEN, weights.REPLACES.about(cite(given))]
    return Match(current, "", Method.IDENTIFIER, Comparison.of(findings), authority)


def _has_several_headings(record: Record) -> bool:
    return len(record.uniform_titles if isinstance(record, Work) else getattr(record, "headings", ())) > 1
