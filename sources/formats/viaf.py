"""Reads a VIAF cluster, as the service and the dump of clusters write it."""

import re

from clustering.records import Agent, Heading, Identifier, Kind, distinct
from sources.base import Authority
from sources.formats import trees
from sources.formats.access_points import NameTitle, hub, split_or_title
from sources.formats.trees import Tree, at, content, text, texts
from sources.identifiers import in_scheme, recognise
from sources.marc_keys import HeadingField, trim

_KINDS = {
    "personal": Kind.PERSON, "corporate": Kind.ORGANIZATION, "geographic": Kind.JURISDICTION,
    "uniformtitlework": Kind.HUB, "uniformtitleexpression": Kind.HUB,
}  # fmt: skip
_SCHEMES = {"LC": "lc", "ISNI": "isni", "WKP": "wikidata", "SUDOC": "idref", "BNE": "bne", "JPG": "ulan"}
_YEAR_FIRST = re.compile(r"(-?)(\d{1,4})((?:-\d\d){0,2})")


def from_document(document: bytes) -> Authority | None:
    """Read one cluster in JSON or XML, or one line of the dump. Raises ValueError if it is neither."""
    return from_tree(trees.parse(re.sub(rb"^\d+\t", b"", document)))


def from_tree(tree: Tree) -> Authority | None:
    """Return a cluster as an authority, or None for a kind of cluster that no heading here could be."""
    cluster = next(iter(at(tree, "VIAFCluster") or at(tree, "queryResult")), tree)
    # `viafID` has been seen in scientific notation, with digits lost.
    identifier = recognise(text(cluster, "Document/about")) or in_scheme("viaf", text(cluster, "viafID"))
    if identifier is None:
        raise ValueError("it is not a VIAF cluster")
    kind = _KINDS.get(text(cluster, "nameType").lower())
    forms = _established_forms(cluster)
    if kind is None or not forms:
        return None
    sources = at(cluster, "sources/source")
    identifiers = distinct((identifier, *filter(None, map(_identifier_of_source, sources))))
    if kind is Kind.HUB:
        variants = [NameTitle("", title) for field in _fields(cluster, "x400s/x400") if (title := field.title)]
        record = hub(_access_point(cluster, forms[0]), [*map(_split, forms[1:]), *variants], identifiers)
        return Authority(identifier, re.sub(r"\s*\|\s*", " ", forms[0]), record)
    agent = _agent(cluster, kind, forms, identifiers)
    return Authority(identifier, agent.headings[0].label, agent)


def _agent(cluster: Tree, kind: Kind, forms: list[str], identifiers: tuple[Identifier, ...]) -> Agent:
    """Return the person or body that a cluster describes, under the first of its established forms."""
    sources = at(cluster, "sources/source")
    established = _fields(cluster, "mainHeadings/mainHeadingEl")
    parsed = {name.label: name for field in established if (name := field.name)}
    heading, *others = (parsed.get(form) or Heading(form) for form in forms)
    references = [field.name for field in _fields(cluster, "x400s/x400") if field.name and not field.title]
    lived = text(cluster, "dateType") == "lived"
    return Agent(
        next((field.kind for field in established if field.kind and field.name == heading), kind),
        (heading,),
        distinct(name for name in (*others, *references) if name != heading),
        identifiers,
        births=_dates(cluster, "birthDate") if lived else (),
        deaths=_dates(cluster, "deathDate") if lived else (),
        undifferentiated=all(text(source, "differentiated") == "false" for source in sources) and bool(sources),
        titles=distinct(texts(cluster, "titles/work/title")),
        co_contributors=distinct(texts(cluster, "coauthors/data/text")),
        publishers=distinct(texts(cluster, "publishers/data/text")),
        subjects=distinct(texts(cluster, "occupation/data/text")),
    )


def source_identifier(spelling: str) -> Identifier | None:
    """Read `CODE|number` or `CODE@uri`.

    >>> source_identifier("LC|n  85017531")
    Identifier(scheme='lc', value='n85017531')
    """
    code, *rest = re.split(r"[|@]", spelling, maxsplit=1)
    value = "".join(rest)
    return recognise(value) or (in_scheme(_SCHEMES[code], value) if code in _SCHEMES else None)


def _identifier_of_source(source: Tree) -> Identifier | None:
    # `nsid` is mangled when it looks like a number, but only there are the GND's and the BnF's own URIs.
    return source_identifier(content(source)) or recognise(text(source, "nsid"))


def _established_forms(cluster: Tree) -> list[str]:
    """Return the headings: LC's first, and then by how many files use each.

    Wikidata's ends in a description, so it is returned only if there is no other.
    """
    forms = [(texts(form, "sources/s"), trim(text(form, "text"))) for form in at(cluster, "mainHeadings/data")]
    forms.sort(key=lambda form: ("LC" not in form[0], -len(form[0])))
    return [label for files, label in forms if label and (files != ["WKP"] or len(forms) == 1)]


def _fields(cluster: Tree, path: str) -> list[HeadingField]:
    fields = []
    for field in at(cluster, f"{path}/datafield"):
        subfields = tuple((text(part, "code") or "-", content(part)) for part in at(field, "subfield"))
        if text(field, "dtype") == "MARC21" and len(tag := text(field, "tag")) == 3:
            fields.append(HeadingField(tag, text(field, "ind1"), subfields))
    return fields


def _access_point(cluster: Tree, label: str) -> NameTitle:
    point = _split(label)
    for field in _fields(cluster, "mainHeadings/mainHeadingEl"):
        # Some files put no mark between the name and the title, and then only the subfields show where it begins.
        if (title := field.title) and label.endswith(title.label):
            return NameTitle(point.creator or (field.name.label if field.name else ""), title)
    return point


def _split(label: str) -> NameTitle:
    creator, *title = re.split(r"\s*\|\s*", label)
    if title:
        return NameTitle(trim(creator), Heading(" ".join(title)))
    return split_or_title(label)


def _dates(cluster: Tree, key: str) -> tuple[str, ...]:
    """Return a date of birth or death in EDTF, or nothing for the 0 that stands for an unknown one."""
    date = _YEAR_FIRST.fullmatch(text(cluster, key))
    return (f"{date[1]}{date[2]:0>4}{date[3].replace('-00', '')}",) if date and int(date[2]) else ()
