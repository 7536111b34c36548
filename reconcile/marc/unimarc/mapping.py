"""The table of UNIMARC fields, which the manual prints, and the walk through a record that applies it."""

from collections.abc import Callable
from dataclasses import dataclass

from pymarc import Field, Record

from reconcile.marc.record_ids import control_number, record_uri
from reconcile.marc.unimarc import access_points, coded_data, transcription
from reconcile.marc.unimarc.description import RecordNodes
from reconcile.marc.unimarc.nodes import Statements


@dataclass(frozen=True, slots=True)
class FieldRule:
    """How some UNIMARC fields are mapped, and the manual's words for the result."""

    tags: str
    """With spaces between; X stands for any digit."""
    apply: Callable[[RecordNodes, Field], None]
    gives: str


RULES = (
    FieldRule("010 011", coded_data.standard_number, "`bf:Isbn`, `bf:Issn` on the Instance; `$y` and `$z` as invalid"),
    FieldRule("100", coded_data.general_data, "Dates of publication and entry, audience, language of cataloguing"),
    FieldRule("101", coded_data.languages, "`bf:language`; original and intermediate languages as notes"),
    FieldRule("102", coded_data.countries, "`bf:place` of the publication"),
    FieldRule(
        "105", coded_data.textual_data, "`bf:illustrativeContent`; literary form and biography as `bf:genreForm`"
    ),
    FieldRule(
        "115", coded_data.visual_data, "`bf:duration`, `bf:colorContent`, `bf:soundContent`, `bf:media`, `bf:carrier`"
    ),
    FieldRule("200", transcription.title, "`bf:title` of Work and Instance, `bf:responsibilityStatement`"),
    FieldRule("205", transcription.edition, "`bf:editionStatement`"),
    FieldRule("210 214", transcription.provision, "`bf:provisionActivity` and its statement, `bf:copyrightDate`"),
    FieldRule("215", transcription.physical_description, "`bf:extent`, `bf:dimensions`, notes"),
    FieldRule("225", transcription.series, "A relation to a `bf:Series`"),
    FieldRule("324", transcription.original_version, "A `bf:note` on the original version"),
    FieldRule("345", transcription.acquisition, "`bf:acquisitionSource`, with its `bf:StockNumber`"),
    FieldRule("3XX", transcription.note, "`bf:note`; 327 `bf:tableOfContents`; 330 `bf:summary`"),
    FieldRule("454", access_points.translation_of, "A `translationof` relation; embedded fields are read"),
    FieldRule(
        "461 462",
        access_points.part_of,
        "A `partof` relation to the set; the volume (`$v`) as `bf:part`, which tells Works apart",
    ),
    FieldRule("500", access_points.uniform_title, "`bf:expressionOf` a `bf:Hub`; with several, each Hub is a part"),
    FieldRule("510 517", transcription.other_title, "`bf:ParallelTitle`, `bf:VariantTitle`"),
    FieldRule("600 601 602 604 605 606 607 608", access_points.subject, "`bf:subject`; 608 `bf:genreForm`"),
    FieldRule("676", coded_data.dewey_number, "`bf:ClassificationDdc`"),
    FieldRule(
        "700 701 702 710 711 712 720 721 722",
        access_points.contribution,
        "`bf:contribution`, primary for 7X0; `$4` as an LC relator; `$3` as the authority; an ISNI in `$o`",
    ),
)
_BY_TAG = {tag: rule for rule in RULES for tag in rule.tags.split()}


def describe(record: Record, record_id: str, base: str, blank_prefix: str) -> str:
    """Return the record as N-Triples."""
    uri = record_uri(base, record_id)
    statements = Statements(blank_prefix)
    work = statements.node("bf:Work", f"{uri}#Work")
    instance = work.child("bf:hasInstance", "bf:Instance", f"{uri}#Instance").state("bf:instanceOf", work.name)
    administration = work.child("bf:adminMetadata", "bf:AdminMetadata")
    administration.child("bf:identifiedBy", "bf:Local").text("rdf:value", control_number(record) or record_id)
    publication = instance.child("bf:provisionActivity", "bf:ProvisionActivity bf:Publication")
    description = RecordNodes(record, uri, work, instance, administration, publication)
    coded_data.leader(description)
    for field in record.fields:
        if rule := _rule(field.tag):
            rule.apply(description, field)
    return "".join(dict.fromkeys(statements.lines))


def unmapped_tags(record: Record) -> list[str]:
    """Return the tags of the record's fields that no rule maps."""
    return [field.tag for field in record.fields if field.tag != "001" and not _rule(field.tag)]


def _rule(tag: str) -> FieldRule | None:
    return _BY_TAG.get(tag) or _BY_TAG.get(f"{tag[0]}XX")
