"""Reads one of LC's Hubs, which are written in BIBFRAME."""

from clustering.records import Heading, distinct
from sources.base import Authority
from sources.formats.access_points import NameTitle, hub, split_label
from sources.formats.identifiers import own_identifiers
from sources.formats.node_values import follow, last_part, references, text, types
from sources.formats.nodes import Nodes, RdfNode
from sources.identifiers import recognise
from sources.marc_keys import parse_marc_key, trim


def describe(node: RdfNode, nodes: Nodes) -> Authority | None:
    """Return the Hub that a node describes, or None if it describes none of LC's."""
    # A catalogue's own Hubs, under the URIs that a converter made up, are no authorities.
    identifier = recognise(node.id)
    key = text(node.marc_key)
    titles = follow(node.titles, nodes)
    # A Hub that another only points to has a label and no more.
    if not identifier or not (key or titles):
        return None
    label = text(node.access_point or node.label)
    creators = [part for part in follow(node.contributions, nodes) if "PrimaryContribution" in types(part)]
    agents = creators[0].agents if creators else None
    name = next((text(agent.label) for agent in follow(agents, nodes)), "")
    if not (heading := _access_point(key, label, name, titles)):
        return None
    record = hub(
        heading,
        _variants(titles),
        own_identifiers(identifier, _lccns(node, nodes)),
        creator_identifiers=distinct(filter(None, map(recognise, references(agents)))),
        languages=[last_part(uri) for uri in references(node.languages) if "/languages/" in uri],
    )
    return Authority(identifier, label or ". ".join(filter(None, (heading.creator, heading.title.label))), record, key)


def _access_point(key: str, label: str, name: str, titles: list[RdfNode]) -> NameTitle | None:
    """Return the Hub's heading from its MARC key, or else from its label."""
    if (field := parse_marc_key(key)) and field.title:
        return NameTitle(field.name.label if field.name else name, field.title)
    return _from_label(label, name, [title for title in titles if "VariantTitle" not in types(title)])


def _variants(titles: list[RdfNode]) -> list[NameTitle]:
    return [NameTitle("", variant) for title in titles if "VariantTitle" in types(title) and (variant := _title(title))]


def _lccns(node: RdfNode, nodes: Nodes) -> list[str]:
    return [f"(DLC){text(number.value)}" for number in follow(node.identified_by, nodes) if "Lccn" in types(number)]


def _from_label(label: str, name: str, titles: list[RdfNode]) -> NameTitle | None:
    """Split a label, which begins with the creator's name and says more than the title (a language, a version)."""
    title = min(filter(None, map(_title, titles)), key=lambda title: (title.label not in label, title), default=None)
    if title is None:
        return split_label(label)
    start = label.find(title.subfields[0][1], len(name) if label.startswith(name) else 0)
    if start < 0:
        return NameTitle(name, title)
    whole = label[start:]
    return NameTitle(name or trim(label[:start]), title if trim(whole) == trim(title.label) else Heading(whole))


def _title(node: RdfNode) -> Heading | None:
    if not (main := text(node.main_title or node.label)):
        return None
    parts = tuple(part for part in (("t", main), ("n", text(node.part_number)), ("p", text(node.part_name))) if part[1])
    return Heading(". ".join(trim(value) for _, value in parts), parts)
