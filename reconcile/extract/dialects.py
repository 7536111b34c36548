"""The table of the properties in which each producer of BIBFRAME puts titles, names and numbers.

To read another producer, add its paths here.
"""

from clustering.records import ElementName
from reconcile.extract.paths import Code, Node, Part, Shape, Text, Uri
from reconcile.rdf.vocabulary import LABELS, NAME_MARC_KEYS, NAME_MATCH_KEYS

AGENT_CLASSES = "bf:Agent bf:Person bf:Family bf:Organization bf:Meeting bf:Jurisdiction"
WORK_CLASSES = (
    "bf:Work bf:Hub bf:Text bf:Audio bf:MusicAudio bf:NonMusicAudio bf:NotatedMusic bf:NotatedMovement bf:Cartography "
    "bf:MovingImage bf:StillImage bf:Dataset bf:Multimedia bf:MixedMaterial bf:Object bf:Monograph bf:Serial"
)
INSTANCE_CLASSES = "bf:Instance bf:Print bf:Electronic bf:Tactile bf:Archival bf:Microform"

_TITLE_TAGS = ("00", "10", "11", "30", "40")

RELATIONS = (  # noqa: SIM905 - easier to read than a list
    "expressionOf hasExpression translation translationOf otherPhysicalFormat otherEdition otherEditionOf hasPart "
    "partOf hasSeries seriesOf hasSubseries subseriesOf relatedTo continues continuedBy continuesInPart "
    "continuedInPartBy precededBy succeededBy absorbed absorbedBy separatedFrom splitInto mergerOf mergedToForm "
    "replacedBy replacementOf supplement supplementTo accompanies accompaniedBy issuedWith derivativeOf "
    "hasDerivative originalVersion originalVersionOf reproductionOf hasReproduction hasEquivalent references "
    "referencedBy index indexOf findingAid findingAidOf dataSource"
).split()

_TYPES = Code("rdf:type")
_CONTROL_NUMBER = Part(
    "bf:adminMetadata/bf:identifiedBy", {"value": Text("rdf:value"), "source": Code("bf:source bf:source/rdf:type")}
)
_SAME_AS = Uri("madsrdf:isIdentifiedByAuthority owl:sameAs skos:exactMatch")
_NOTES = Text("bf:note/rdfs:label")
_TITLE = Part(
    "bf:title",
    {
        "types": _TYPES,
        "main": Text("bf:mainTitle"),
        "label": Text("rdfs:label rdf:value"),
        "subtitle": Text("bf:subtitle"),
        "part_number": Text("bf:partNumber"),
        "part_name": Text("bf:partName"),
        "remark": Text("bf:note/rdfs:label bf:variantType"),
        "marc_key": Text(" ".join(f"bflc:title{tag}MarcKey" for tag in _TITLE_TAGS)),
        "match_key": Text(" ".join(f"bflc:title{tag}MatchKey" for tag in _TITLE_TAGS)),
    },
)
_IDENTIFIER = Part(
    "bf:identifiedBy",
    {
        "types": _TYPES,
        "value": Uri("rdf:value"),
        "source": Code("bf:source bf:source/bf:code bf:source/rdfs:label bf:assigner bf:assigner/bf:code"),
        "status": Code("bf:status bf:status/rdfs:label"),
        "qualifier": Text("bf:qualifier"),
    },
)

ELEMENTS: Shape = {
    ElementName.SERIES: Text("bf:seriesStatement"),
    ElementName.PLACE_IN_HOST: Text(
        "bf:partOf/bf:hasInstance/bf:part bf:partOf/bf:part bf:relation/bf:associatedResource/bf:hasInstance/bf:part"
    ),
    ElementName.EVENT: Text("bf:capture/rdfs:label bf:capture/bf:place/rdfs:label bf:eventContentOf/rdfs:label"),
    ElementName.EVENT_DATE: Text("bf:capture/bf:date"),
    ElementName.PERIOD: Text("bf:originDate bf:legalDate bf:temporalCoverage bf:temporalCoverage/rdfs:label"),
    ElementName.AREA: Text("bf:cartographicAttributes/bf:coordinates bf:coordinates bf:geographicCoverage/rdfs:label"),
    ElementName.MUSIC_NUMBER: Text("bf:musicOpusNumber bf:musicSerialNumber bf:musicThematicNumber"),
    ElementName.MUSIC_FORMAT: Text("bf:musicFormat/rdfs:label"),
    ElementName.KEY: Text("bf:musicKey bf:keyMode/rdfs:label"),
    ElementName.MEDIUM: Text(
        "bf:musicMedium/rdfs:label bf:ensemble/bf:mediumComponent/bf:mediumOfPerformance/rdfs:label"
    ),
    ElementName.CONTENTS: Text("bf:tableOfContents bf:tableOfContents/rdfs:label"),
    ElementName.DESCRIPTION: Text("bf:summary/rdfs:label bf:intendedAudience/rdfs:label"),
    ElementName.PLATFORM: Text("bf:systemRequirement/rdfs:label bf:fontSize/rdfs:label"),
    ElementName.STOCK_NUMBER: Text("bf:acquisitionSource/bf:identifiedBy/rdf:value"),
    "associated": Part("bf:relation/bf:associatedResource", {"types": _TYPES, "text": Text("bf:title/bf:mainTitle")}),
    "typed_note": Part("bf:note", {"types": _TYPES, "text": Text("rdfs:label"), "code": Code("bf:language")}),
    "dissertation": Part(
        "bf:dissertation", {"text": Text("rdfs:label bf:degree bf:date bf:grantingInstitution/rdfs:label")}
    ),
}
"""The identifying elements of a Work or an Instance. Producers disagree on which of the two has each."""

ELEMENT_OF_NUMBER = {
    "ReportNumber": ElementName.REPORT_NUMBER,
    "Strn": ElementName.REPORT_NUMBER,
    "StudyNumber": ElementName.REPORT_NUMBER,
    "MusicPublisherNumber": ElementName.STOCK_NUMBER,
    "MusicPlate": ElementName.STOCK_NUMBER,
    "OpusNumber": ElementName.MUSIC_NUMBER,
    "SerialNumber": ElementName.MUSIC_NUMBER,
    "ThematicCatalogNumber": ElementName.MUSIC_NUMBER,
}
"""Those that are given as identifiers, by their classes."""

AGENT: Shape = {
    "types": _TYPES,
    "marc_key": Text(f"bflc:marcKey {NAME_MARC_KEYS}"),
    "contribution_key": Text("^bf:agent/bflc:marcKey"),
    "match_key": Text(NAME_MATCH_KEYS),
    "label": Text(f"{LABELS} skos:prefLabel"),
    "other_label": Text("skos:altLabel"),
    "same_as": Uri(f"{_SAME_AS.paths} rdf:value"),
    "identifier": _IDENTIFIER,
    "source": Code("bf:source bf:source/bf:code"),
}

WORK: Shape = {
    "types": _TYPES,
    "control_number": _CONTROL_NUMBER,
    "marc_key": Text("bflc:marcKey"),
    "title": _TITLE,
    "identifier": _IDENTIFIER,
    "same_as": _SAME_AS,
    "contribution": Part(
        "bf:contribution",
        {"types": _TYPES, "agent": Node("bf:agent"), "role": Code("bf:role"), "term": Text("bf:role/rdfs:label")},
    ),
    "instance": Node("bf:hasInstance ^bf:instanceOf"),
    "subject": Node("bf:subject"),
    "genre": Node("bf:genreForm"),
    "language": Code("bf:language bf:language/rdf:value bf:language/bf:code bf:language/bf:identifiedBy/rdf:value"),
    "language_part": Part(
        "bf:language",
        {"part": Text("bf:part"), "code": Code("rdf:value bf:code bf:identifiedBy/rdf:value")},
    ),
    "content": Code("bf:content"),
    "series_number": Text("bf:relation/bf:seriesEnumeration"),
    "scale": Text("bf:scale/rdfs:label bf:cartographicAttributes/bf:scale/rdfs:label"),
    "note": Text(f"{_NOTES.paths} bf:capture/rdfs:label"),
    "relation": Part(
        "bf:relation bflc:relationship",
        {
            "type": Code("bf:relationship bflc:relation"),
            "remark": Text("bf:relationship/rdfs:label bflc:relation/rdfs:label"),
            "target": Node("bf:associatedResource"),
            "remark_on": Node("bf:relatedTo"),
        },
    ),
    **ELEMENTS,
    **{relation: Node(f"bf:{relation}") for relation in RELATIONS},
}

INSTANCE: Shape = {
    "types": _TYPES,
    "control_number": _CONTROL_NUMBER,
    "title": _TITLE,
    "identifier": _IDENTIFIER,
    "provision": Part(
        "bf:provisionActivity",
        {
            "types": _TYPES,
            "agent": Text("bflc:simpleAgent bf:agent/rdfs:label"),
            "place": Text("bflc:simplePlace bf:place/rdfs:label"),
            "date": Text("bf:date bflc:simpleDate"),
        },
    ),
    "copyright": Text("bf:copyrightDate"),
    "edition": Text("bf:editionStatement"),
    "statement": Text("bf:responsibilityStatement"),
    "extent": Text("bf:extent/rdfs:label"),
    "series_number": Text("bf:seriesEnumeration"),
    "carrier": Code("bf:carrier"),
    "issuance": Code("bf:issuance"),
    "note": Text(f"{_NOTES.paths} bf:credits"),
    **ELEMENTS,
}

CONCEPT: Shape = {
    "types": _TYPES,
    "label": Text(f"{LABELS} skos:prefLabel"),
    "marc_key": Text("bflc:marcKey"),
    "source": Code("bf:source bf:source/bf:code madsrdf:isMemberOfMADSScheme"),
    "same_as": _SAME_AS,
    "identifier": _IDENTIFIER,
    "first_component": Node("madsrdf:componentList/rdf:first"),
}

SHAPES = {"agent": AGENT, "work": WORK, "instance": INSTANCE, "concept": CONCEPT}
"""The fields that are read for each kind of node."""
