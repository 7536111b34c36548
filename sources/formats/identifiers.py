"""What all formats agree on: a record's identifiers, and the subject scheme that its file stands for."""

import re
from collections.abc import Iterable

from clustering.records import Identifier, distinct
from sources.base import Authority
from sources.identifiers import SCHEMES, recognise

LC_NUMBER_IN_NOTE = re.compile(r"\(DLC\) ?[a-z]{1,2} *\d{8,10}")
"""How the note on a cancelled heading cites a record that covers it."""


def own_identifiers(identifier: Identifier, spellings: Iterable[str]) -> tuple[Identifier, ...]:
    """Return a record's identifier, with those that it gives for the same thing in other known files."""
    found = {identifier}
    for spelling in spellings:
        # A URI that only wraps the record's own number, as LC's to VIAF do (`LC%7Cn79…`), names no other record.
        if "%7C" not in spelling and not (identifier.scheme == "lc" and spelling.endswith(identifier.value)):
            other = recognise(spelling)
            if other and other.scheme != identifier.scheme:
                found.add(other)
    return tuple(sorted(found))


def subject_scheme(identifier: Identifier) -> str:
    """Return the MARC source code under which headings from the record's file are used; empty if it is not known."""
    if identifier.scheme == "lc":
        return "lcsh"
    return identifier.scheme if identifier.scheme in SCHEMES else ""


def redirects_to(former: Iterable[Identifier | None], successor: Authority) -> list[Authority]:
    """Return a deprecated record for each number that the authority took over."""
    empty = type(successor.record)(successor.record.kind)
    numbers = distinct(number for number in former if number != successor.identifier and not successor.deprecated)
    return [Authority(number, "", empty, "", True, successor.identifier) for number in numbers if number]
