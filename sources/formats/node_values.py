"""Reads a node's properties, each of which may be missing, one value or a list."""

from collections.abc import Sequence
from functools import lru_cache

from sources.formats.nodes import Nodes, RdfNode, Term, Values


def each(values: Values) -> Sequence[str | Term]:
    """Return a property's values as a sequence."""
    if values is None:
        return ()
    return values if isinstance(values, list) else (values,)


def texts(values: Values) -> list[str]:
    """Return the text of each literal."""
    if values is None:
        return []
    if isinstance(values, str):
        return [values]
    return [text for value in each(values) if (text := value if isinstance(value, str) else str(value.value))]


def text(values: Values) -> str:
    """Return the text without a language, else the English, else the first in Latin script: LC tags all other forms."""
    if isinstance(values, str):
        return values
    if values is None:
        return ""
    ranked = [(0, value) if isinstance(value, str) else (_rank(value), str(value.value)) for value in each(values)]
    return min((entry for entry in ranked if entry[1]), default=(0, ""))[1]


def _rank(term: Term) -> int:
    if not term.language:
        return 0
    return 1 if term.language.lower() in ("en", "en-us", "en-gb") else 3 if term.language[:3] in ("zxx", "und") else 2


def references(values: Values) -> list[str]:
    """Return the URI of each value."""
    if values is None:
        return []
    if isinstance(values, list):
        return [value if isinstance(value, str) else value.id for value in values]
    return [values if isinstance(values, str) else values.id]


def follow(values: Values, nodes: Nodes) -> list[RdfNode]:
    """Return the described nodes among the values."""
    if values is None:
        return []
    return [node for value in each(values) if isinstance(value, Term) and (node := nodes.get(value.id))]


def members(values: Values, nodes: Nodes) -> list[RdfNode]:
    """Return the nodes of a list, whether it is written as one or as a chain of `rdf:first` and `rdf:rest`."""
    for value in each(values):
        if isinstance(value, Term) and value.members is not None:
            return follow(value.members, nodes)
    found: list[RdfNode] = []
    seen = set()
    while (links := follow(values, nodes)) and links[0].id not in seen:
        seen.add(links[0].id)
        found += follow(links[0].first, nodes)
        values = links[0].rest
    return found


def types(node: RdfNode) -> list[str]:
    """Return the node's classes without their namespaces, which LC spells in several ways."""
    return list(map(last_part, references(node.types)))


@lru_cache(maxsize=1024)
def last_part(name: str) -> str:
    """Return what follows the namespace of a URI or a prefixed name."""
    return name[max(name.rfind("/"), name.rfind("#"), name.rfind(":")) + 1 :]


def label_of(node: RdfNode) -> str:
    """Return a node's best label."""
    return text(node.authoritative_label or node.variant_label or node.preferred_label or node.label).strip()
