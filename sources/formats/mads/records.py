"""Turns the node of a MADS or SKOS record into an authority."""

import re

from clustering.frozen import changed
from clustering.records import Concept, Heading, Identifier, Kind, distinct
from sources.base import Authority, AuthorityRecord
from sources.formats import hubs
from sources.formats.access_points import NameTitle, hub, split_or_title
from sources.formats.concepts import concept_heading
from sources.formats.identifiers import LC_NUMBER_IN_NOTE, own_identifiers, subject_scheme
from sources.formats.mads.agents import read_agent, read_citations, read_name
from sources.formats.mads.kinds import CONCEPTS, kind_of
from sources.formats.mads.titles import read_access_point
from sources.formats.node_values import follow, label_of, references, text, texts, types
from sources.formats.nodes import Nodes, RdfNode, Values
from sources.identifiers import SCHEMES, identify, recognise

_LC_NAME = re.compile(f"{re.escape(SCHEMES['lc'].namespace)}({SCHEMES['lc'].value})", re.ASCII)


def describe(node: RdfNode, nodes: Nodes) -> Authority | None:
    """Return the authority that a node describes, or None if it describes none.

    This runs twelve million times for LC's names, so it looks before it calls for the properties that most lack.
    """
    classes = types(node)
    if "Hub" in classes:
        return hubs.describe(node, nodes)
    deprecated = "DeprecatedAuthority" in classes or (node.deprecated is not None and _is_true(node.deprecated))
    preferred = node.authoritative_label or node.preferred_label or _literal_forms(node.preferred_forms, nodes)
    label = text(preferred or (node.variant_label if deprecated else None)).strip()
    if not (label or deprecated) or "ConceptScheme" in classes or "Collection" in classes:
        return None
    if not (identifier := _identifier(node.id)):
        return None
    key = text(node.marc_key)
    key = key if key.startswith("1") else ""
    things = follow(node.things or node.focus, nodes)
    kind = kind_of(identifier, node, classes, things, label)
    identifiers = _identifiers(identifier, node, things)
    labels = _other_labels(node, preferred, nodes)
    record: AuthorityRecord
    if kind is Kind.HUB:
        record = _read_hub(node, label, labels, identifiers, nodes)
    elif kind in CONCEPTS:
        headings = (concept_heading(label, references(node.collections), classes),) if label else ()
        variants = _variants(node, kind, label, labels, nodes)
        record = Concept(kind, subject_scheme(identifier), headings, variants, identifiers)
    else:
        variants = _variants(node, kind, label, labels, nodes)
        record = read_agent(kind, read_name(label, key), variants, identifiers, node, things, nodes)
    authority = Authority(identifier, label, record, key, deprecated)
    return _with_replacements(authority, node) if deprecated else authority


def _other_labels(node: RdfNode, preferred: Values, nodes: Nodes) -> list[str]:
    """Return the preferred labels in every language, and SKOS's alternative and hidden labels."""
    labels = [] if isinstance(preferred, str) else texts(preferred)
    if node.other_labels or node.hidden_labels or node.other_forms:
        labels += texts(node.other_labels) + texts(node.hidden_labels) + texts(_literal_forms(node.other_forms, nodes))
    return labels


def _read_hub(
    node: RdfNode, label: str, labels: list[str], identifiers: tuple[Identifier, ...], nodes: Nodes
) -> AuthorityRecord:
    """Return a title authority as a Hub. Its plain labels serve as variants only if it has no MADS variants."""
    variants = follow(node.variants, nodes) if node.variants else []
    if variants:
        points = [point for variant in variants if (point := read_access_point(variant, label_of(variant), nodes))]
    else:
        points = [split_or_title(other) for other in labels if other != label]
    heading = read_access_point(node, label, nodes) or NameTitle("", Heading(label))
    return hub(heading, points, identifiers, notes=read_citations(node, nodes))


def _variants(node: RdfNode, kind: Kind, label: str, labels: list[str], nodes: Nodes) -> tuple[Heading, ...]:
    """Return an agent's or a concept's forms other than `label`, sorted."""
    if node.variants:
        # An agent's variant that has components is a name with a title.
        variants = follow(node.variants, nodes)
        labels = labels + [label_of(form) for form in variants if form.components is None or kind in CONCEPTS]
    return tuple(map(Heading, sorted(set(labels) - {label, ""}))) if labels else ()


def _is_true(flag: bool | Values) -> bool:
    return flag if isinstance(flag, bool) else text(flag).lower() in ("true", "1")


def _identifier(uri: str) -> Identifier | None:
    if name := _LC_NAME.fullmatch(uri):
        return Identifier("lc", name[1])
    # LC's dumps hold junk ids, and a second record (-781) for each place as a subdivision.
    if uri.startswith("_:") or "/rwo/" in uri or "/sourceID/" in uri:
        return None
    return (
        recognise(uri) if uri.startswith("http://id.loc.gov/authorities/n") or uri.endswith("-781") else identify(uri)
    )


def _identifiers(identifier: Identifier, node: RdfNode, things: list[RdfNode]) -> tuple[Identifier, ...]:
    links = [node.exact, node.exact_matches, node.same_as, node.things, node.focus]
    links += [thing.same_as for thing in things]
    if identifier.scheme == "lc":
        # A name's record gives Wikidata's item and FAST's heading for the same agent as close matches.
        links.append(node.close)
    return own_identifiers(identifier, [uri for values in links if values for uri in references(values)])


def _literal_forms(values: Values, nodes: Nodes) -> Values:
    if values is None:
        return None
    return [form for label in follow(values, nodes) if (form := text(label.literal_form))]


def _with_replacements(cancelled: Authority, node: RdfNode) -> Authority:
    """Return a cancelled heading with what replaced it. One that was split has choices, and no successor."""
    named = references(node.use_instead or node.replaced_by) or LC_NUMBER_IN_NOTE.findall(text(node.deletion_note))
    successors = distinct(filter(None, map(identify, named)))
    return (
        changed(cancelled, successor=successors[0]) if len(successors) == 1 else changed(cancelled, choices=successors)
    )
