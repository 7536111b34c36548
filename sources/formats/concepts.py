"""Says when an authority may serve as a subject, genre or place heading."""

import re
from collections.abc import Iterable

from clustering.compare.concepts import is_subdivision
from clustering.frozen import changed
from clustering.records import Agent, Concept, Heading, Identifier, Kind, Use
from sources.base import Authority
from sources.formats.identifiers import subject_scheme

_SUBDIVISION_CODES = {"GenreForm": "v", "Temporal": "y", "Geographic": "z", "HierarchicalGeographic": "z"}


def concept_heading(label: str, collections: Iterable[str], classes: Iterable[str]) -> Heading:
    """Return the heading of one of LC's subject records, which its collections may show to be a subdivision."""
    if not any(name.endswith("collection_Subdivisions") for name in collections):
        return Heading(label)
    code = next((_SUBDIVISION_CODES[name] for name in classes if name in _SUBDIVISION_CODES), "x")
    return Heading(label, ((code, label),))


def as_concept(authority: Authority, sought: Concept) -> Concept | None:
    """Return the authority as a candidate for a heading, with only the forms that may lead to it, or None."""
    record, identifier = authority.record, authority.identifier
    if isinstance(record, Agent):
        record = Concept(sought.kind, subject_scheme(identifier), record.headings, record.variants, record.identifiers)
    elif not isinstance(record, Concept):
        return None
    if not record.scheme:
        record = changed(record, scheme=_scheme_if_in_uri(identifier, sought.scheme))
    if identifier in sought.identifiers:
        return record
    if is_subdivision(sought) != is_subdivision(record):
        if is_subdivision(record):
            return None
        # A heading may stand as a subdivision, but what refers to it does not.
        record = changed(record, variants=())
    name = authority.record
    if isinstance(name, Agent) and (name.kind is not Kind.AGENT or identifier.scheme == "lc"):
        return _name_as_concept(name, record, sought)
    return record


def _name_as_concept(name: Agent, concept: Concept, sought: Concept) -> Concept | None:
    """Return a name authority as a concept, if its kind can serve as the one that is sought.

    Its variants are mostly dropped: among millions of names, almost any word is someone's nickname or acronym.
    """
    if name.undifferentiated or Use.SUBJECT in name.not_for or sought.kind is Kind.GENRE:
        return None
    if sought.kind is not Kind.PLACE and not is_subdivision(sought):
        return changed(concept, variants=())
    if name.kind is Kind.AGENT:
        return changed(concept, variants=tuple(form for form in concept.variants if not form.label.isupper()))
    return concept if name.kind is Kind.JURISDICTION else None


def _scheme_if_in_uri(identifier: Identifier, scheme: str) -> str:
    """Return the scheme if the identifier's namespace has its code, as many do: `/mesh/`, `/aat/`, `/onto/yso/`."""
    return scheme if scheme in re.split(r"[/#:]", identifier.scheme.lower()) else ""
