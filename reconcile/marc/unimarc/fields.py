"""Takes clean text out of UNIMARC fields."""

import re

from pymarc import Field

# What is not filed on stands between two controls, or between << and >> where those cannot be typed.
_NON_FILING = re.compile(r"(?:[\x88\x98]|<<)(.*?)(?:[\x89\x9c]|>>)")
_CONTROLS = re.compile(r"[\x80-\x9f]")


def clean(text: str) -> str:
    """Return text without its non-filing marks, and without punctuation at either end.

    >>> clean(", <<Les >>misérables : ")
    'Les misérables'
    """
    return " ".join(_CONTROLS.sub("", _NON_FILING.sub(r"\1", text)).split()).strip(" ,;:/=")


def non_filing(text: str) -> int:
    """Return how many opening characters are marked as not to be filed on."""
    marked = _NON_FILING.match(text)
    return len(marked[1]) if marked else 0


def values(field: Field, codes: str) -> list[str]:
    """Return the cleaned text of the subfields with these codes."""
    return list(filter(None, (clean(text) for code, text in field.subfields if code in codes)))


def first(field: Field, codes: str) -> str:
    """Return the first of `values`, or an empty string."""
    return next(iter(values(field, codes)), "")


def embedded(field: Field) -> list[Field]:
    """Return the fields that a linking field holds, each opened by a `$1` with its tag and indicators."""
    fields: list[Field] = []
    for subfield in field.subfields:
        if subfield.code == "1" and subfield.value[:3].isdigit():
            fields.append(Field(subfield.value[:3], tuple(subfield.value[3:5].ljust(2))))  # type: ignore[arg-type]
        elif fields:
            fields[-1].subfields.append(subfield)
    return fields
