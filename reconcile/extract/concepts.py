"""Reads a subject, genre or place heading."""

from clustering.records import Concept, Heading, Identifier, Kind, distinct
from clustering.text.folding import fold
from clustering.text.scripts import is_in_other_script
from reconcile.extract.descriptions import NodeDescription
from reconcile.extract.numbers import stated_authorities
from sources.identifiers import fits
from sources.marc_keys import HeadingField, parse_marc_key, trim

_SCHEMES = {
    "subjects": "lcsh",
    "names": "lcsh",
    "naf": "lcsh",
    "genreforms": "lcgft",
    "childrenssubjects": "lcshac",
    "cyac": "lcshac",
}


def read_concept(description: NodeDescription, own: Identifier | None) -> Concept:
    """Return a concept. `own` is what the node's URI identifies, if anything."""
    types, labels = description["types"], _labels(description)
    # A string that shares its node with its first component has that one's label too.
    labels = [label for label in labels if "--" in label] or labels
    if "GenreForm" in types:
        kind = Kind.GENRE
    elif ("Place" in types or "Geographic" in types) and not any("--" in label for label in labels):
        kind = Kind.PLACE
    else:
        kind = Kind.SUBJECT
    forms = list({fold(label): Heading(trim(label)) for label in labels}.values())
    headings = [form for form in forms if not is_in_other_script(form.label)] or forms
    identifiers = [*stated_authorities(description, kind), *([own] if own and fits(own, kind) else [])]
    variants = distinct(form for form in forms if form not in headings)
    return Concept(kind, _scheme(description), distinct(headings), variants, distinct(identifiers))


def read_subdivided_name(description: NodeDescription, fields: list[HeadingField], own: Identifier | None) -> Concept:
    """Return the subject of a node that is typed as an agent but stands for "Congress--Ethics"."""
    headings = (
        Heading("--".join([". ".join(part.label for part in (field.name, field.title) if part), *field.subdivisions]))
        for field in fields
    )
    identifiers = [*(number for field in fields for number in field.identifiers), *filter(None, [own])]
    identifiers = [number for number in identifiers if fits(number, Kind.SUBJECT)]
    return Concept(Kind.SUBJECT, _scheme(description), distinct(headings), (), distinct(identifiers))


def _labels(description: NodeDescription) -> list[str]:
    """Return a concept's labels, with `--` between the subdivisions.

    OCLC runs the subdivisions together in a label, and parts them only in the MARC key.
    """
    divided = {}
    for field in filter(None, map(parse_marc_key, description["marc_key"])):
        if field.subdivisions:
            parts = (("--" if code in "vxyz" else " ") + text for code, text in field.subfields if code.isalpha())
            label = "".join(parts).strip()
            divided[fold(label)] = label
    return [label if "--" in label else divided.get(fold(label), label) for label in description["label"]]


def _scheme(description: NodeDescription) -> str:
    """Return the vocabulary. Older converters put a children's heading in LCSH as well, so any other goes first."""
    sources = (source.lower().rstrip(".") for source in description["source"])
    return min((_SCHEMES.get(code, code) for code in sources), key=lambda code: (code == "lcsh", code), default="")
