"""Maps the fields that name an agent, a work or a subject."""

import re

from pymarc import Field

from reconcile.marc.unimarc.codes import look_up
from reconcile.marc.unimarc.description import RecordNodes
from reconcile.marc.unimarc.fields import clean, embedded, first, values
from reconcile.marc.unimarc.headings import NameField, identifiers_in, label_of, marc_key, name_in, title_in
from reconcile.marc.unimarc.nodes import VOCABULARY, NodeWriter
from sources.marc_keys import Subfields

_PRIMARY = ("700", "710", "720")
_SUBDIVISIONS = {"j": "GenreForm", "x": "Topic", "y": "Geographic", "z": "Temporal"}
_TERMS = {"606": ("Topic", "Topic"), "607": ("Place", "Geographic"), "608": ("GenreForm", "GenreForm")}


def contribution(nodes: RecordNodes, field: Field) -> None:
    """Map a 7XX to a contribution with its agent and roles."""
    if not (name := name_in(field)):
        return
    primary = field is _main_entry(nodes)
    identifiers = identifiers_in(field, nodes.record)
    roles = [(look_up("relator", text)[0], text) for text in values(field, "4")]
    key = name.key("1" if primary else "7", *(("4", code) for code, _ in roles if code), *identifiers)
    node = _contribution(nodes.work, primary)
    _identified(_agent(node, "bf:agent", name, key, nodes.uri_for("Agent", field)), identifiers)
    # 7X0 and 7X1 are responsible for the work itself; 7X2 only has a part in it.
    for code, text in roles or [("ctb" if field.tag[2] == "2" else "aut", "")]:
        if code:
            node.child("bf:role", "bf:Role", f"{VOCABULARY}relators/{code}")
        else:
            node.child("bf:role", "bf:Role").text("bf:code" if text.isdigit() else "rdfs:label", text)


def uniform_title(nodes: RecordNodes, field: Field) -> None:
    """Map a 500 to a Hub. A record with several holds several works, and is an expression of none of them."""
    if not (title := title_in(field)):
        return
    alone = len(nodes.record.get_fields("500")) == 1
    main_entry = _main_entry(nodes) if alone else None
    holder, predicate = (
        (nodes.work, "bf:expressionOf") if alone else (_relation(nodes, "part"), "bf:associatedResource")
    )
    name = name_in(main_entry) if main_entry else None
    _hub(nodes, field, holder, predicate, name, title, "1" if alone else "7")


def translation_of(nodes: RecordNodes, field: Field) -> None:
    """Map a 454 to a relation to the original work."""
    if title := _linked_title(field):
        _linked_work(nodes, field, "translationof", title)


def part_of(nodes: RecordNodes, field: Field) -> None:
    """Map a 461 or 462 to a relation to the set, with the volume where LC's converter puts that of a 773."""
    # A link may give only the set's record number. Its volume still tells the parts of the set apart.
    title, volume = _linked_title(field), ", ".join(values(field, "v"))
    if title or volume:
        whole = _linked_work(nodes, field, "partof", title)
        if volume:
            whole.child("bf:hasInstance", "bf:Instance", nodes.uri_for("Instance", field)).text("bf:part", volume)


def _linked_title(field: Field) -> str:
    """Return the title in a linking field, whether it embeds fields or has subfields of its own."""
    if not (inner := embedded(field)):
        return " ".join(values(field, "thi"))
    return next(filter(None, (" ".join(values(part, "ahi")) for part in inner if part.tag in ("200", "500"))), "")


def _linked_work(nodes: RecordNodes, field: Field, relationship: str, title: str) -> NodeWriter:
    """Add a relation to the work that a linking field names, and return that work."""
    inner = embedded(field)
    names = [name.label for part in inner if part.tag in _PRIMARY and (name := name_in(part))]
    work = _relation(nodes, relationship).child("bf:associatedResource", "bf:Work", nodes.uri_for("Work", field))
    if title:
        work.child("bf:title", "bf:Title").text("bf:mainTitle", title)
    for author in (names if inner else values(field, "a"))[:1]:
        work.child("bf:contribution", "bf:PrimaryContribution").labelled("bf:agent", "bf:Agent", author)
    return work


def subject(nodes: RecordNodes, field: Field) -> None:
    """Map a 6XX to a subject or genre, with its subdivisions."""
    inner = embedded(field)
    subdivisions = [(code, clean(text)) for code, text in field.subfields if code in _SUBDIVISIONS and clean(text)]
    name, title = _name_and_title(field, inner)
    heading = label_of((*(name.subfields if name else ()), *title)) or first(field, "a")
    if not heading:
        return
    kind, mads_kind = _TERMS.get(field.tag, _TERMS["606"])
    predicate = "bf:genreForm" if kind == "GenreForm" else "bf:subject"
    # In a heading with subdivisions, each `$3` is that of one part.
    identifiers = () if subdivisions else identifiers_in(field, nodes.record)
    if subdivisions:
        label = "--".join([heading, *(text for _, text in subdivisions)])
        node = nodes.work.child(predicate, f"bf:{kind} madsrdf:ComplexSubject", nodes.uri_for(kind, field))
        node.text("rdfs:label", label).text("madsrdf:authoritativeLabel", label)
        cell = node.child("madsrdf:componentList", "")
        if not _named_subject(nodes, field, cell, "rdf:first", name, title, ()):
            cell.child("rdf:first", f"madsrdf:{mads_kind}").text("madsrdf:authoritativeLabel", heading)
        for code, text in subdivisions:
            cell = cell.child("rdf:rest", "")
            cell.child("rdf:first", f"madsrdf:{_SUBDIVISIONS[code]}").text("madsrdf:authoritativeLabel", text)
        cell.link("rdf:rest", "http://www.w3.org/1999/02/22-rdf-syntax-ns#nil")
    elif named := _named_subject(nodes, field, nodes.work, predicate, name, title, identifiers):
        node = named
    else:
        node = nodes.work.child(predicate, f"bf:{kind} madsrdf:{mads_kind}", nodes.uri_for(kind, field))
        _identified(node.text("rdfs:label", heading).text("madsrdf:authoritativeLabel", heading), identifiers)
    scheme = first(field, "2")
    node.source({"rameau": "ram", "lc": "lcsh"}.get(scheme.lower(), scheme))


def _name_and_title(field: Field, inner: list[Field]) -> tuple[NameField | None, Subfields]:
    """Return the name and the title in a subject field. Either may be missing."""
    if field.tag == "604" and inner:
        names = (name_in(part) for part in inner if part.tag[0] == "7")
        return next(names, None), next((title_in(part) for part in inner if part.tag[0] == "5"), ())
    if field.tag == "604":
        author = first(field, "a")
        return NameField("", "00", "1", (("a", author),)) if author else None, title_in(field, "t")
    if field.tag == "605":
        return None, title_in(field)
    return (name_in(field), title_in(field, "t")) if field.tag < "603" else (None, ())


def _named_subject(
    nodes: RecordNodes,
    field: Field,
    holder: NodeWriter,
    predicate: str,
    name: NameField | None,
    title: Subfields,
    ids: Subfields,
) -> NodeWriter | None:
    """Add a work or an agent as a subject, and return its node. Return None for any other subject."""
    if title:
        return _hub(nodes, field, holder, predicate, name, title, "6")
    if name:
        return _identified(_agent(holder, predicate, name, name.key("6", *ids), nodes.uri_for("Agent", field)), ids)
    return None


def _hub(
    nodes: RecordNodes,
    field: Field,
    holder: NodeWriter,
    predicate: str,
    name: NameField | None,
    title: Subfields,
    block: str,
) -> NodeWriter:
    """Add a Hub for a uniform title. `block` is the first digit of the MARC 21 tag that it would have."""
    uri = nodes.uri_for("Hub", field)
    hub = holder.child(predicate, "bf:Hub", uri)
    hub.child("bf:title", "bf:Title").text("bf:mainTitle", label_of(title))
    hub.labelled("bf:language", "bf:Language", dict(title).get("l", "").rstrip("."))
    identifiers = () if values(field, "jxyz") else identifiers_in(field, nodes.record)
    if name:
        _agent(_contribution(hub, primary=True), "bf:agent", name, name.key(block), f"{uri}-Agent")
        hub.text("bflc:marcKey", name.key(block, *title, *identifiers))
    else:
        hub.text("bflc:marcKey", marc_key(f"{block}300 ", (("a", title[0][1]), *title[1:], *identifiers)))
    return _identified(hub, identifiers)


def _main_entry(nodes: RecordNodes) -> Field | None:
    return next((field for field in nodes.record.get_fields(*_PRIMARY) if first(field, "a")), None)


def _contribution(work: NodeWriter, primary: bool) -> NodeWriter:
    return work.child("bf:contribution", "bf:Contribution bf:PrimaryContribution" if primary else "bf:Contribution")


def _agent(holder: NodeWriter, predicate: str, name: NameField, key: str, uri: str) -> NodeWriter:
    return (
        holder.child(predicate, f"bf:Agent {name.type}", uri).text("rdfs:label", name.label).text("bflc:marcKey", key)
    )


def _relation(nodes: RecordNodes, relationship: str) -> NodeWriter:
    return nodes.work.child("bf:relation", "bf:Relation").link(
        "bf:relationship", f"{VOCABULARY}relationship/{relationship}"
    )


def _identified(node: NodeWriter, identifiers: Subfields) -> NodeWriter:
    """Add the `$0` identifiers to a node, and return it."""
    for code, text in identifiers:
        if code == "0" and re.fullmatch(r"https?://[\w.-]+/[\w./:~-]+", text, re.ASCII):
            node.link("madsrdf:isIdentifiedByAuthority", text)
        elif code == "0":
            agency, _, number = text.removeprefix("(").rpartition(")")
            node.child("bf:identifiedBy", "bf:Identifier").text("rdf:value", number).source(agency)
    return node
