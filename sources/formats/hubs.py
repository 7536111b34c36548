"""Reads one of LC's Hubs, which are written in BIBFRAME."""

from clustering.records import Heading, distinct
from sources.base import Authority
from sources.formats.access_points import AccessPoint, hub, split_label
from sources.formats.node_values import follow, last_part, references, text, types
from sources.formats.nodes import Nodes, RdfNode
from sources.formats.vocabularies import own_identifiers
from sources.identifiers import recognise
from sources.marc_keys import parse_marc_key, trim


def describe(node: RdfNode, nodes: Nodes) -> Authority | None:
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
    heading: AccessPoint | None
    if (field := parse_marc_key(key)) and field.title:
        heading = AccessPoint(field.name.label if field.name else name, field.title)
    elif not (heading := _from_label(label, name, [title for title in titles if "VariantTitle" not in types(title)])):
        return None
    numbers = [f"(DLC){text(number.value)}" for number in follow(node.identified_by, nodes) if "Lccn" in types(number)]
    record = hub(
        heading,
        [AccessPoint("", variant) for title in titles if "VariantTitle" in types(title) and (variant := _title(title))],
        own_identifiers(identifier, numbers),
        creator_identifiers=distinct(filter(None, map(recognise, references(agents)))),
        languages=[last_part(uri) for uri in references(node.languages) if "/languages/" in uri],
    )
    return Authority(identifier, label or ". ".join(filter(None, (heading.creator, heading.title.label))), record, key)


def _from_label(label: str, name: str, titles: list[RdfNode]) -> AccessPoint | None:
    """The access point says more than the title does (a language, a version), and begins with the creator's name."""
    title = min(filter(None, map(_title, titles)), key=lambda title: (title.label not in label, title), default=None)
    if title is None:
        return split_label(label)
    start = label.find(title.subfields[0][1], len(name) if label.startswith(name) else 0)
    if start < 0:
        return AccessPoint(name, title)
    whole = label[start:]
    return AccessPoint(name or trim(label[:start]), title if trim(whole) == trim(title.label) else Heading(whole))


def _title(node: RdfNode) -> Heading | None:
    if not (main := text(node.main_title or node.label)):
        return None
    parts = tuple(part for part in (("t", main), ("n", text(node.part_number)), ("p", text(node.part_name))) if part[1])
    return Heading(". ".join(trim(value) for _, value in parts), parts)
