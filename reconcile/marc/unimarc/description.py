"""The nodes of one record, to which each field adds."""

from dataclasses import dataclass

from pymarc import Field, Record

from reconcile.marc.unimarc.nodes import NodeWriter


@dataclass(frozen=True, slots=True)
class RecordNodes:
    """A record, and the nodes that its fields are mapped to."""

    record: Record
    uri: str
    work: NodeWriter
    instance: NodeWriter
    administration: NodeWriter
    publication: NodeWriter
    """The one activity that holds the coded date and country, and the first statement of publication."""

    def uri_for(self, kind: str, field: Field) -> str:
        """Return the URI of a field's node, as LC's converter makes it.

        It has the kind of node, the tag, and the field's place, the leader being the first.
        """
        place = next(place for place, other in enumerate(self.record.fields, 2) if other is field)
        return f"{self.uri}#{kind}{field.tag}-{place}"
