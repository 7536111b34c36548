"""Gives XML, and JSON made from XML, one shape: no prefixes, no numbers, and lists wherever they are asked for."""

import json
import re
from typing import Any

from lxml import etree

Tree = Any
"""A dictionary of trees, a list of trees, or text. An element's own text is under `content`."""


def parse(document: bytes) -> Tree:
    """Read either form. Raises ValueError for anything else."""
    return from_xml(document) if document.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") else from_json(document)


def from_json(document: bytes) -> Tree:
    """Read JSON as a tree."""
    # Numbers stay as they were written: a VIAF id has more digits than a float can hold.
    return json.loads(document, parse_int=str, parse_float=str, object_pairs_hook=_without_prefixes)


def from_xml(document: bytes) -> Tree:
    """Read XML as a tree. Raises ValueError if it is not well formed."""
    try:
        document.decode()
    except UnicodeDecodeError:
        encoding = None
    else:
        # ISNI may declare Latin-1 and send UTF-8.
        encoding = "utf-8"
    parser = etree.XMLParser(encoding=encoding, resolve_entities=False, remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(re.sub(rb"^\s+", b"", document), parser)
    except etree.XMLSyntaxError as error:
        raise ValueError(f"it is not well-formed XML ({error.msg})") from None
    return {_local(root.tag): _from_element(root)}


def at(tree: Tree, path: str) -> list[Tree]:
    """Return every tree at the end of a path.

    >>> at(from_json(b'{"ns2:a": [{"ns2:b": 1}, {"ns2:b": [2, 3]}, null]}'), "a/b")
    ['1', '2', '3']
    """
    found = [tree]
    for step in path.split("/"):
        values = (node.get(step) for node in found if isinstance(node, dict))
        found = [
            member
            for value in values
            for member in (value if isinstance(value, list) else (value,))
            if member is not None
        ]
    return found


def content(tree: Tree) -> str:
    """Return a tree's own text."""
    value = tree.get("content", tree.get("value")) if isinstance(tree, dict) else tree
    return value.strip() if isinstance(value, str) else ""


def texts(tree: Tree, path: str) -> list[str]:
    """Return each text at the end of a path."""
    return [text for node in at(tree, path) if (text := content(node))]


def text(tree: Tree, path: str) -> str:
    """Return the first text at the end of a path, or an empty string."""
    return next(iter(texts(tree, path)), "")


def _without_prefixes(pairs: list[tuple[str, Tree]]) -> Tree:
    return {key.rpartition(":")[2]: value for key, value in pairs if not key.startswith("xmlns")}


def _local(name: Any) -> str:
    return str(name).rpartition("}")[2]


def _from_element(element: etree._Element) -> Tree:
    if not len(element) and not element.attrib:
        return element.text or ""
    tree: dict[str, Tree] = {_local(name): [value] for name, value in element.attrib.items()}
    for child in element:
        if isinstance(child.tag, str):
            tree.setdefault(_local(child.tag), []).append(_from_element(child))
    tree["content"] = element.text or ""
    return tree
