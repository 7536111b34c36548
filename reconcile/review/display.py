"""Writes headings and roles as people read them. What is stored and compared stays as the record has it."""

from collections.abc import Iterable

from clustering.records import Agent, Heading, Kind, Record, Work
from reconcile.model.resolution import Entity
from reconcile.review.relators import RELATORS

_NON_SORTING_MARKS = dict.fromkeys(b"\x98\x9c")
# What stands before each part of a uniform title, in a record that has its punctuation.
_MARK_BEFORE = dict.fromkeys("fklnpst", ".") | {"m": ",", "r": ",", "o": ";"}


def without_sorting_marks(text: str) -> str:
    """Return a text without the control characters that enclose an article which does not file.

    >>> without_sorting_marks("\\x98Die\\x9c Schleuse")
    'Die Schleuse'
    """
    return text.translate(_NON_SORTING_MARKS)


def heading_text(heading: Heading) -> str:
    """Return a heading with the punctuation that some libraries leave out between subfields.

    >>> heading_text(Heading("Slussen dt", (("t", "Slussen"), ("g", "dt"))))
    'Slussen (dt)'
    """
    if " ".join(text for _, text in heading.subfields) != heading.label or not heading.subfields:
        return without_sorting_marks(heading.label)
    (first, shown), *rest = heading.subfields
    for code, text in rest:
        if not shown[-1:].isalnum() or text.startswith(("(", "[")):
            shown += f" {text}"
        elif code == "g":
            shown += f" ({text})"
        else:
            shown += f"{_MARK_BEFORE.get(code, '') if first == 't' else ''} {text}"
    return without_sorting_marks(shown)


def label_text(label: str, record: Record) -> str:
    """Return a label that ends in one of a record's headings, with that heading punctuated."""
    headings = (
        record.uniform_titles if isinstance(record, Work) else record.headings if isinstance(record, Agent) else ()
    )
    for heading in headings:
        if label.endswith(heading.label):
            return without_sorting_marks(label.removesuffix(heading.label)) + heading_text(heading)
    return without_sorting_marks(label)


def label_of(entity: Entity) -> str:
    """Return an entity's label. One that a person chose is not punctuated."""
    return without_sorting_marks(entity.label) if entity.label_chosen else label_text(entity.label, entity.record)


def transcribed_titles(record: Record | None) -> list[str]:
    """Return a record's titles. A Hub's only repeat its heading, with any local subfields that the converter ran in."""
    is_heading = isinstance(record, Work) and record.kind is Kind.HUB and record.uniform_titles
    return [] if is_heading else [getattr(title, "label", title) for title in getattr(record, "titles", ())]


def role_names(roles: Iterable[str]) -> list[str]:
    """Return the names of relator codes and terms, without "contributor" if there is a better one.

    >>> role_names(["wpr", "ctb", "gitar"]), role_names(["zzz"])
    (['gitar', 'writer of preface'], ['contributor'])
    """
    names = sorted({RELATORS.get(role) or ("contributor" if _is_code(role) else role) for role in roles})
    return [name for name in names if name != "contributor"] or names


def _is_code(role: str) -> bool:
    """Return whether a role is a MARC code, a numbered element such as RDA's, or a URI."""
    numbered = " " not in role and any(map(str.isdigit, role))
    return numbered or role.startswith(("http ", "https ")) or (len(role) <= 3 and role.isascii())
