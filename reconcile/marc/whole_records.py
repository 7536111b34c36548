"""Makes LC's converter give a record its Work, where a 758 or a 958 would make it write only a secondary Instance.

The converter knows the pieces of a record that it has split by these fields. But bibframe2marc writes the same 758 in
every whole record.
"""

from lxml import etree

from reconcile.rdf.terms import PREFIXES
from sources.files.marc.marcxml import NAMESPACE

_INSTANCE_OF = f"{PREFIXES['bf']}instanceOf"
# The converter copies any other relationship that begins with "http".
_STAND_IN = f"{_INSTANCE_OF}#hidden"
_RECORD, _FIELD, _SUBFIELD = (f"{{{NAMESPACE}}}{name}" for name in ("record", "datafield", "subfield"))
_RELATIONSHIP, _RESOURCE = f"{{{PREFIXES['bf']}}}relationship", f"{{{PREFIXES['rdf']}}}resource"


def hide_split_marks(collection: etree._Element, base: str) -> None:
    """Change MARCXML in place so that a whole record gets its own Work, and its 758 becomes a relation of that Work."""
    for record in collection.iter(_RECORD):
        pointers = [field for field in _fields(record, "758") if _works_named(field, base)]
        marks = [mark for field in _fields(record, "958") for mark in _subfields(field, "a", "SplitMARC")]
        # With both it is a true piece, and rightly becomes an Instance of the Work that it was cut from.
        if not (pointers and marks):
            for field in pointers:
                _hide_instance_of(field, base)
            for mark in marks:
                mark.text = ""


def restore_relationships(rdf: etree._Element) -> None:
    """Put `bf:instanceOf` back in the relations that were made of hidden 758s."""
    for relationship in rdf.iter(_RELATIONSHIP):
        if relationship.get(_RESOURCE) == _STAND_IN:
            relationship.set(_RESOURCE, _INSTANCE_OF)


def _works_named(field: etree._Element, base: str) -> list[etree._Element]:
    """Return the `$1`s of a 758 that the converter would take for the record's Work."""
    is_instance_of = _subfields(field, "4", _INSTANCE_OF)
    return [work for work in _subfields(field, "1") if is_instance_of and base in (work.text or "")]


def _hide_instance_of(field: etree._Element, base: str) -> None:
    works = _works_named(field, base)
    for mark in _subfields(field, "4", _INSTANCE_OF):
        mark.text = _STAND_IN
        # The converter skips a field whose first $4 is from RDA.
        field.insert(0, mark)
    for work in works:
        # It also skips a URI of another scheme than HTTP, unless that is labelled as one.
        if (uri := work.text or "").startswith(base):
            work.text = f"(uri){uri}"


def _fields(record: etree._Element, tag: str) -> list[etree._Element]:
    return record.findall(f"{_FIELD}[@tag='{tag}']")


def _subfields(field: etree._Element, code: str, text: str | None = None) -> list[etree._Element]:
    """Return the subfields with this code, and with this text if one is given."""
    return [one for one in field.iter(_SUBFIELD) if one.get("code") == code and text in (None, one.text)]
