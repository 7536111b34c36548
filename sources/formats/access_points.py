"""Builds the `Work` record of a name/title authority or a Hub from its access points."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from clustering.records import Contributor, Heading, Identifier, Kind, Title, VariantTitle, Work, distinct
from sources.marc_keys import trim

# A person's dates end the name, so what follows them is a title. Nothing else in a bare label tells the two apart.
_DATED_NAME = re.compile(r"(.+?,.*?\d{3,4}\??(?: B\.C\b| A\.D\b)?(?:-\.?|\.)) +(?!B\.C|A\.D)([^\s\d(].*)")


class AccessPoint(NamedTuple):
    creator: str
    title: Heading


def split_label(label: str) -> AccessPoint | None:
    """Find the title in an access point that has no subfields, if its name is dated.

    >>> point = split_label("Melville, Herman, 1819-1891. Moby Dick")
    >>> point.creator, point.title.label
    ('Melville, Herman, 1819-1891', 'Moby Dick')
    >>> split_label("Virgil, 70 B.C.-19 B.C.") is None
    True
    """
    parts = _DATED_NAME.fullmatch(label)
    return AccessPoint(trim(parts[1]), Heading(parts[2])) if parts and not parts[2][0].islower() else None


def split_or_title(label: str) -> AccessPoint:
    """A label that `split_label` cannot split is all title."""
    return split_label(label) or AccessPoint("", Heading(label))


def hub(
    heading: AccessPoint,
    variants: Iterable[AccessPoint],
    identifiers: tuple[Identifier, ...],
    *,
    creator_identifiers: tuple[Identifier, ...] = (),
    languages: Iterable[str] = (),
    notes: Iterable[str] = (),
) -> Work:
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
