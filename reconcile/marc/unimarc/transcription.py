"""Maps what is transcribed from the resource, and the notes."""

from pymarc import Field

from reconcile.marc.unimarc.description import RecordNodes
from reconcile.marc.unimarc.fields import clean, non_filing, values
from reconcile.marc.unimarc.nodes import VOCABULARY

# By the second indicator of a 214.
_ACTIVITIES = {"1": "bf:Production", "2": "bf:Distribution", "3": "bf:Manufacture"}
_TITLE_MARKS = {"a": " ; ", "c": ". ", "e": " : ", "h": ". ", "i": ". "}


def title(nodes: RecordNodes, field: Field) -> None:
    """Map the 200 to titles and the statement of responsibility."""
    # What follows a parallel title belongs to it.
    end = next((place for place, (code, _) in enumerate(field.subfields) if code == "d"), None)
    own = Field(field.tag, subfields=field.subfields[:end])
    if whole := _punctuated(own, _TITLE_MARKS):
        skipped = str(non_filing(field.get("a") or "") or "")
        nodes.work.child("bf:title", "bf:Title").text("bf:mainTitle", whole).text("bflc:nonSortNum", skipped)
        node = nodes.instance.child("bf:title", "bf:Title").text("bflc:nonSortNum", skipped)
        node.text("bf:mainTitle", _punctuated(own, {"a": " ; ", "c": ". "}))
        node.text("bf:subtitle", " : ".join(values(own, "e")))
        node.text("bf:partNumber", *values(own, "h")).text("bf:partName", *values(own, "i"))
    for parallel in values(field, "d"):
        nodes.instance.child("bf:title", "bf:ParallelTitle").text("bf:mainTitle", parallel)
    nodes.instance.text("bf:responsibilityStatement", " ; ".join(values(field, "fg")))


def other_title(nodes: RecordNodes, field: Field) -> None:
    """Map a 510 to a parallel title, or a 517 to a variant title."""
    if text := _punctuated(field, _TITLE_MARKS):
        kind = "bf:ParallelTitle" if field.tag == "510" else "bf:VariantTitle"
        nodes.work.child("bf:title", kind).text("bf:mainTitle", text)


def edition(nodes: RecordNodes, field: Field) -> None:
    """Map a 205 to an edition statement."""
    marks = {"a": ", ", "b": ", ", "d": " = ", "f": " / ", "g": " ; "}
    nodes.instance.text("bf:editionStatement", _punctuated(field, marks))


def provision(nodes: RecordNodes, field: Field) -> None:
    """Map a 210 or 214 to publication, manufacture and the like."""
    function = field.indicator2 if field.tag == "214" else "0"
    if function == "4":
        nodes.instance.text("bf:copyrightDate", *values(field, "d"))
        return
    _activity(nodes, field, _ACTIVITIES.get(function, "bf:Publication"), "acd")
    _activity(nodes, field, "bf:Manufacture", "egh")


def physical_description(nodes: RecordNodes, field: Field) -> None:
    """Map a 215 to extent, dimensions and notes."""
    for extent in values(field, "a"):
        nodes.instance.labelled("bf:extent", "bf:Extent", extent)
    for code, kind in (("c", "physical"), ("e", "accmat")):
        for text in values(field, code):
            node = nodes.instance.child("bf:note", "bf:Note").text("rdfs:label", text)
            node.link("rdf:type", f"{VOCABULARY}mnotetype/{kind}")
    nodes.instance.text("bf:dimensions", *values(field, "d"))


def series(nodes: RecordNodes, field: Field) -> None:
    """Map a 225 to a relation to a series."""
    if not (name := _punctuated(field, _TITLE_MARKS)):
        return
    relation = nodes.work.child("bf:relation", "bf:Relation").text("bf:seriesEnumeration", *values(field, "v"))
    relation.labelled("bf:relationship", "bf:Relationship", "series", f"{VOCABULARY}relationship/series")
    node = relation.child("bf:associatedResource", "bf:Series")
    node.labelled("bf:status", "bf:Status", "transcribed", f"{VOCABULARY}mstatus/t")
    node.child("bf:title", "bf:Title").text("bf:mainTitle", name)
    for issn in values(field, "x"):
        node.child("bf:identifiedBy", "bf:Issn").text("rdf:value", issn)


def note(nodes: RecordNodes, field: Field) -> None:
    """Map a 3XX to a note, a summary or a table of contents."""
    text = " ; ".join(clean(text) for code, text in field.subfields if code.isalpha() and clean(text))
    if field.tag == "330":
        nodes.work.labelled("bf:summary", "bf:Summary", text)
    elif field.tag == "327":
        nodes.work.labelled("bf:tableOfContents", "bf:TableOfContents", text)
    else:
        nodes.instance.labelled("bf:note", "bf:Note", text)


def original_version(nodes: RecordNodes, field: Field) -> None:
    """Map a 324 to a note on the original that the resource reproduces."""
    for text in values(field, "a"):
        node = nodes.instance.child("bf:note", "bf:Note").text("rdfs:label", text)
        node.link("rdf:type", f"{VOCABULARY}mnotetype/orig")


def acquisition(nodes: RecordNodes, field: Field) -> None:
    """Map a 345 to a source of acquisition, with its stock numbers, forms of issue and terms."""
    if not values(field, "abcdu"):
        return
    source = nodes.instance.child("bf:acquisitionSource", "bf:AcquisitionSource")
    source.text("rdfs:label", *values(field, "a")).text("bf:acquisitionTerms", *values(field, "d"))
    for number in values(field, "b"):
        source.child("bf:identifiedBy", "bf:StockNumber").text("rdf:value", number)
    for text in values(field, "cu"):
        source.labelled("bf:note", "bf:Note", text)


def _activity(nodes: RecordNodes, field: Field, kind: str, codes: str) -> None:
    """Add one provision activity. `codes` are its subfields for place, agent and date."""
    if not (statement := _punctuated(field, dict(zip(codes, (" ; ", ": ", ", "), strict=True)))):
        return
    if kind == "bf:Publication" and field is nodes.record.get_fields("210", "214")[0]:
        node = nodes.publication
    else:
        node = nodes.instance.child("bf:provisionActivity", f"bf:ProvisionActivity {kind}")
    for code, predicate in zip(codes, ("bflc:simplePlace", "bflc:simpleAgent", "bflc:simpleDate"), strict=True):
        node.text(predicate, *values(field, code))
    nodes.instance.text(f"{kind.lower()}Statement", statement)


def _punctuated(field: Field, marks: dict[str, str]) -> str:
    """Join subfields with the ISBD mark that comes before each, which UNIMARC leaves to be supplied."""
    joined = ""
    for code, text in field.subfields:
        if code in marks and (text := clean(text)):
            joined = joined.removesuffix(marks[code].strip()) + marks[code] + text if joined else text
    return joined
