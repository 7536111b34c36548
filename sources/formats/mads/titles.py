"""Reads the access point of a name/title or a title record, or of one of its variants."""

from clustering.records import Heading
from sources.formats.access_points import NameTitle, split_label
from sources.formats.node_values import label_of, members, text, types
from sources.formats.nodes import Nodes, RdfNode
from sources.marc_keys import parse_marc_key, trim

_TITLE_CODES = {
    "PartNumberElement": "n", "PartNameElement": "p", "LanguageElement": "l", "GenreFormElement": "k",
    "TemporalElement": "f",
}  # fmt: skip


def read_access_point(node: RdfNode, label: str, nodes: Nodes) -> NameTitle | None:
    """Return the name and title of a node, from its MARC key, its components or its label."""
    if (field := parse_marc_key(text(node.marc_key))) and (title := field.title):
        return NameTitle(name.label if (name := field.name) else "", title)
    parts = members(node.components, nodes)
    if len(parts) < 2 and "NameTitle" in types(node):
        return split_label(label)
    creator, titled = (trim(label_of(parts[0])), parts[-1]) if len(parts) > 1 else ("", node)
    subfields = [
        (next((_TITLE_CODES[name] for name in types(element) if name in _TITLE_CODES), "p") if place else "t", value)
        for place, element in enumerate(members(titled.elements, nodes))
        if (value := text(element.element_value))
    ]
    if not creator and not subfields and (point := split_label(label)):
        return point
    whole = trim(label_of(titled))
    return NameTitle(creator, Heading(whole, tuple(subfields))) if whole else None
