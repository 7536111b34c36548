"""Builds the `Work` record of a name/title authority or a Hub from its access points."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from clustering.records import Contributor, Heading, Identifier, Kind, Title, VariantTitle, Work, distinct
from sources.marc_keys import trim

# A person's dates end the name, so what follows them is a title. Nothing else in a bare label tells the two apart.
_DATED_NAME = re.compile(r"(.+?,.*?\d{3,4}\??(?: B\.C\b| A\.D\b)?(?:-\.?|\.)) +(?!B\.C|A\.D)([^\s\d(].*)")


class NameTitle(NamedTuple):
    """A work's heading: its creator's name, which may be empty, and its uniform title."""

    creator: str
    title: Heading


def split_label(label: str) -> NameTitle | None:
    """Find the title in an access point that has no subfields, if its name is dated.

    >>> point = split_label("Melville, Herman, 1819-1891. Moby Dick")
    >>> point.creator, point.title.label
    ('Melville, Herman, 1819-1891', 'Moby Dick')
    >>> split_label("Virgil, 70 B.C.-19 B.C.") is None
    True
    """
    parts = _DATED_NAME.fullmatch(label)
    return NameTitle(trim(parts[1]), Heading(parts[2])) if parts and not parts[2][0].islower() else None


def split_or_title(label: str) -> NameTitle:
    """Split a label as `split_label` does, or else take it all for a title."""
    return split_label(label) or NameTitle("", Heading(label))


def hub(
    heading: NameTitle,
    variants: Iterable[NameTitle],
    identifiers: tuple[Identifier, ...],
    *,
    creator_identifiers: tuple[Identifier, ...] = (),
    languages: Iterable[str] = (),
    notes: Iterable[str] = (),
) -> Work:
    """Return the record of a Hub with this heading and these variants."""
    creator = Contributor("", heading.creator, primary=True, identifiers=creator_identifiers)
    return Work(
        Kind.HUB,
        titles=(_title(heading.title),),
        uniform_titles=(heading.title,),
        variant_titles=distinct(VariantTitle(variant.title.label) for variant in variants),
        contributors=(creator,) if heading.creator or creator_identifiers else (),
        identifiers=identifiers,
        languages=distinct(languages),
        notes=distinct(notes),
    )


def _title(uniform: Heading) -> Title:
    def parts(wanted: str) -> str:
        return ". ".join(trim(text) for code, text in uniform.subfields if code == wanted)

    return Title(parts("t") or uniform.label, "", parts("n"), parts("p"))
