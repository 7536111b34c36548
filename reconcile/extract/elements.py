"""Reads the identifying elements of a Work or an Instance, by the tables in `dialects.py`."""

from collections.abc import Iterable, Iterator

from clustering.records import Element, ElementName, distinct
from reconcile.extract.descriptions import NodeDescription
from reconcile.extract.dialects import ELEMENT_OF_NUMBER
from reconcile.extract.numbers import is_cancelled

# The opening of a table of contents tells one anthology from another as well as the whole does.
_LONGEST = 300
_NAMES = frozenset(name.value for name in ElementName)


def read_elements(description: NodeDescription) -> tuple[Element, ...]:
    """Return the elements that a node's own description has."""
    names = _NAMES.intersection(description)
    elements = [Element(ElementName(name), text[:_LONGEST]) for name in names for text in description[name]]
    for number in description.each("identifier"):
        if not is_cancelled(number):
            elements += _elements_of_number(number)
    for thesis in description.each("dissertation"):
        elements.append(Element(ElementName.THESIS, ", ".join(thesis["text"])))
    elements += _elements_of_class(description.each("typed_note"), "participants", ElementName.PERFORMERS)
    elements += _elements_of_class(description.each("associated"), "Series", ElementName.SERIES)
    return distinct(elements)


def _elements_of_class(nodes: Iterable[NodeDescription], wanted: str, name: ElementName) -> list[Element]:
    return [Element(name, text[:_LONGEST]) for node in nodes if wanted in node["types"] for text in node["text"]]


def _elements_of_number(number: NodeDescription) -> Iterator[Element]:
    types = number["types"]
    if "Isbn" in types:
        yield from (Element(ElementName.ISBN_QUALIFIER, text) for text in number["qualifier"])
    # A number of no stated kind and no source is the item's own, such as a sale's. One with a source is a system's.
    elif types == ["Identifier"] and not number["source"]:
        yield from (Element(ElementName.OTHER_NUMBER, text) for text in number["value"] if "://" not in text)
    else:
        names = (ELEMENT_OF_NUMBER[name] for name in types if name in ELEMENT_OF_NUMBER)
        yield from (Element(name, text) for name in names for text in number["value"])
