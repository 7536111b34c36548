"""Reads the titles of a Work, a Hub or an Instance."""

from collections.abc import Sequence
from typing import NamedTuple

from clustering.records import ORIGINAL_SCRIPT, Heading, Identifier, Title, VariantTitle, distinct
from clustering.text.scripts import is_in_other_script
from reconcile.extract.descriptions import NodeDescription
from sources.marc_keys import parse_marc_key, trim

_VARIANT_CLASSES = frozenset(
    {"VariantTitle", "ParallelTitle", "AbbreviatedTitle", "KeyTitle", "CollectiveTitle", "TransliteratedTitle"}
)


class Titles(NamedTuple):
    """A node's titles, by their use."""

    proper: tuple[Title, ...]
    uniform: tuple[Heading, ...]
    variant: tuple[VariantTitle, ...]
    identifiers: tuple[Identifier, ...]
    """From the `$0` of a uniform title."""


def read_titles(description: NodeDescription) -> Titles:
    """Return a node's titles."""
    proper: list[Title] = []
    variant: list[VariantTitle] = []
    match_keys: list[str] = []
    marc_keys = list(description["marc_key"])
    for part in description.each("title"):
        marc_keys += part["marc_key"]
        match_keys += part["match_key"]
        # An 880 gives the title a second main title, in its own script.
        mains = sorted(part["main"] or part["label"], key=is_in_other_script)
        if not mains:
            continue
        subtitle = min(part["subtitle"], key=is_in_other_script, default="")
        title = Title(trim(mains[0]), trim(subtitle), _join_parts(part["part_number"]), _join_parts(part["part_name"]))
        if not _VARIANT_CLASSES.isdisjoint(part["types"]):
            variant.append(
                VariantTitle(title.label, "parallel" if "ParallelTitle" in part["types"] else part.first("remark"))
            )
        elif title.main:
            proper.append(title)
        variant.extend(VariantTitle(_in_own_script(main, part), ORIGINAL_SCRIPT) for main in mains[1:])
    fields = [field for field in map(parse_marc_key, marc_keys) if field]
    uniform = distinct(filter(None, (field.title for field in fields))) or distinct(map(Heading, map(trim, match_keys)))
    identifiers = distinct(number for field in fields if not field.subdivisions for number in field.identifiers)
    return Titles(distinct(proper), uniform, distinct(variant), identifiers)


def _in_own_script(main: str, part: NodeDescription) -> str:
    """Return a title's form in another script, with those of its subtitle and parts that are in that too."""
    fields = (part[name] for name in ("subtitle", "part_number", "part_name"))
    return Title(trim(main), *(". ".join(map(trim, filter(is_in_other_script, texts))) for texts in fields)).label


def _join_parts(parts: Sequence[str]) -> str:
    """Join a title's part numbers, or its part names, in sorted order.

    A title may have several parts. A graph does not keep their order.
    """
    return (
        ". ".join(sorted(map(trim, [part for part in parts if not is_in_other_script(part)] or parts))) if parts else ""
    )
