"""Gives one search term to all the spellings of an ISBN, an ISSN, an LCCN, an OCLC number or a record's number."""

import re

from reconcile.extract.numbers import isbn13

_LABEL = r"(?:(?:e-?)?is[bsm]n(?:-?1[03])?|lccn|oclc|\(ocolc\))"
_SPACED_ISBN = r"(?=(?:[\dx]+ ){3})(?:97[89] )?(?:\d ?){9}[\dx]"
_SPACED_ISSN = r"(?<=issn )\d{4} \d{3}[\dx]"
_NUMBER = r"[a-z]{0,4}\d[\dx‐‑–-]{3,}[\dx]"
TYPED_NUMBER = re.compile(
    rf"(?<![^\s,;])(?:{_LABEL}[\s:#]*({_SPACED_ISBN}|{_SPACED_ISSN}|{_NUMBER}|\d+)|({_SPACED_ISBN}|{_NUMBER}))"
    r"(?![^\s,;.])",
    re.IGNORECASE,
)
"""Finds a number in a query, with any word that says what it is. Without that, four digits are a year or a title."""

MARK = "№"
"""Begins the term of a number. No typed word has it, since folding spells it out."""


def number_term(number: str) -> str:
    """Return the term for a normalised number."""
    return MARK + re.sub(r"[\W_]", "", number.lower()).lstrip("0")


def typed_number_terms(typed: str) -> list[str]:
    """Return the term of each number that a typed one may be.

    >>> typed_number_terms("0-306-40615-2"), typed_number_terms("ocm00012345"), typed_number_terms("90-1234")
    (['№306406152', '№9780306406157'], ['№ocm00012345', '№12345'], ['№901234', '№90001234'])
    """
    typed = re.sub("[‐‑–]", "-", typed.lower())
    readings = [typed, isbn13(typed), re.sub(r"^(?:ocm|ocn|on)(?=\d)", "", typed)]
    if lccn := re.fullmatch(r"([a-z]*\d{2,4})-(\d{1,6})", typed):
        readings.append(lccn[1] + lccn[2].zfill(6))
    return list(dict.fromkeys(number_term(reading) for reading in readings if reading))
