"""The records that are compared. A mention, a cluster and an authority are all described by them.

They hold text as the cataloguer wrote it. The comparisons parse it, once for each distinct value, so a stored record
does not go stale when a rule improves. Every tuple is sorted and free of repeats (see `distinct`), which makes equal
descriptions equal, whatever order their statements came in.
"""

from collections.abc import Iterable
from enum import StrEnum
from typing import Annotated, Any, NamedTuple, TypeVar

from clustering.frozen import Frozen

_Value = TypeVar("_Value", bound=Any)


def distinct(values: Iterable[_Value]) -> tuple[_Value, ...]:
    """Return the non-empty values, sorted, each once: the form in which a record holds them."""
    if not values:
        return ()
    unique: set[_Value] = set(filter(None, values))
    return tuple(sorted(unique) if len(unique) > 1 else unique)


Sampled = Annotated[tuple[str, ...], "sampled"]
"""Evidence that never vetoes, of which a large cluster keeps only a sample."""


class Kind(StrEnum):
    """What a heading or a node stands for."""

    PERSON = "person"
    FAMILY = "family"
    ORGANIZATION = "organization"
    MEETING = "meeting"
    JURISDICTION = "jurisdiction"
    AGENT = "agent"
    WORK = "work"
    HUB = "hub"
    INSTANCE = "instance"
    SUBJECT = "subject"
    GENRE = "genre"
    PLACE = "place"


class Identifier(NamedTuple):
    """A normalised identifier, such as `("lc", "n79006936")` or `("isbn", "9780142437247")`."""

    scheme: str
    value: str


CONTROL_NUMBERS = ("oclc", "lccn", "doi")
"""The schemes whose numbers an agency gives to the description of one publication."""


class Heading(NamedTuple):
    """One form of a name or a uniform title, with its MARC subfields where they are known.

    A name holds only the subfields of the name: no relator, title, subdivision or control subfield. A uniform title
    holds only those of the title, and always begins with `$t`, also when it came from the `$a` of a 130 or 240.
    """

    label: str
    subfields: tuple[tuple[str, str], ...] = ()


class Title(NamedTuple):
    """A transcribed title. Later converters fold the subtitle, number and part into `main`."""

    main: str
    subtitle: str = ""
    part_number: str = ""
    part_name: str = ""

    @property
    def label(self) -> str:
        parts = ". ".join(filter(None, (self.main, self.part_number, self.part_name)))
        return f"{parts} : {self.subtitle}" if self.subtitle else parts


ORIGINAL_SCRIPT = "original script"
"""The remark on a variant title that is the title itself, from an 880."""


class VariantTitle(NamedTuple):
    """A 246 or a 4XX, with the cataloguer's words for it ("Original title", "spine"), if any."""

    text: str
    remark: str = ""


class Contributor(NamedTuple):
    """An agent's part in a work.

    `agent` is equal for one agent: it names the agent's cluster, or is empty in an authority's record, where
    `identifiers` and `name` must serve. A role is a MARC relator code where one was given, else the folded term.
    """

    agent: str
    name: str
    roles: tuple[str, ...] = ()
    primary: bool = False
    identifiers: tuple[Identifier, ...] = ()
    corporate: bool = False
    """A body, meeting or jurisdiction, which may issue many works under one title."""


class Relation(NamedTuple):
    """What a record says of another work. `type` is folded and unspaced: `translationof`, `otherphysicalformat`."""

    type: str
    title: str
    creator: str = ""
    remark: str = ""
    identifiers: tuple[Identifier, ...] = ()


class ElementName(StrEnum):
    """An identifying element that has no field of its own, since only `clustering.differences` reads it."""

    ATTRIBUTION = "attribution"
    ISBN_QUALIFIER = "isbn_qualifier"
    SERIES = "series"
    PLACE_IN_HOST = "place_in_host"
    EVENT = "event"
    EVENT_DATE = "event_date"
    OTHER_NUMBER = "other_number"
    REPORT_NUMBER = "report_number"
    PERIOD = "period"
    AREA = "area"
    THESIS = "thesis"
    MUSIC_NUMBER = "music_number"
    MUSIC_FORMAT = "music_format"
    KEY = "key"
    MEDIUM = "medium"
    CONTENTS = "contents"
    PERFORMERS = "performers"
    DESCRIPTION = "description"
    """A summary, or a note on the audience."""
    PLATFORM = "platform"
    STOCK_NUMBER = "stock_number"
    UNREAD_DATE = "unread_date"
    """A date of publication that has no Gregorian year."""


class Element(NamedTuple):
    """One value of an identifying element, as the cataloguer wrote it."""

    name: ElementName
    text: str


class Use(StrEnum):
    """What a heading does in a record."""

    NAME = "name"
    SUBJECT = "subject"


class Agent(Frozen, frozen=True, tag=True):
    """A person, family, body, meeting or jurisdiction."""

    kind: Kind
    headings: tuple[Heading, ...] = ()
    """Established forms: each member's heading, or an authority's 1XX."""
    variants: tuple[Heading, ...] = ()
    """Other forms: an 880, or an authority's 4XX."""
    identifiers: tuple[Identifier, ...] = ()
    births: tuple[str, ...] = ()
    """Stated apart from the heading, in EDTF; for a body, its founding."""
    deaths: tuple[str, ...] = ()
    related: tuple[str, ...] = ()
    """Headings of other identities, which this one is not: a pseudonym, an earlier or a later name."""
    undifferentiated: bool = False
    years: tuple[int, ...] = ()
    """When the works that the agent contributed to were published."""
    records: Sampled = ()
    """A token for each bibliographic record that names the agent."""
    titles: Sampled = ()
    """Of works that the agent contributed to, uniform titles included."""
    subject_of: Sampled = ()
    """Titles of works about the agent."""
    citations: Sampled = ()
    """An authority's sources (670) and descriptions, as free text."""
    statements: Sampled = ()
    """Statements of responsibility of the agent's works."""
    roles: Sampled = ()
    co_contributors: Sampled = ()
    subjects: Sampled = ()
    """Of the agent's works; for an authority, its occupations and fields of activity."""
    publishers: Sampled = ()
    series: Sampled = ()
    languages: Sampled = ()
    content_types: Sampled = ()
    elements: tuple[Element, ...] = ()
    not_for: tuple[Use, ...] = ()
    """The uses that an authority record forbids (008/14 and 15)."""
    places: Sampled = ()
    """Where a body's works were published."""
    controlled: tuple[str, ...] = ()
    """Each of its whole headings that is under authority control, with the library that controls it."""


class Work(Frozen, frozen=True, tag=True):
    """A record's Work, a stub that a record points to, a Hub, or a name/title authority (a Hub too)."""

    kind: Kind
    stub: bool = False
    """No record describes it: it is only pointed to."""
    cited_as: tuple[str, ...] = ()
    """For a stub, the types of the relations that point to it."""
    titles: tuple[Title, ...] = ()
    uniform_titles: tuple[Heading, ...] = ()
    variant_titles: tuple[VariantTitle, ...] = ()
    contributors: tuple[Contributor, ...] = ()
    identifiers: tuple[Identifier, ...] = ()
    """Of the work, its Hub or its authority, and of its publications."""
    cited_numbers: tuple[Identifier, ...] = ()
    """The standard numbers by which a stub is cited. They are kept apart so that a stub never ties two Works."""
    relations: tuple[Relation, ...] = ()
    languages: tuple[str, ...] = ()
    original_languages: tuple[str, ...] = ()
    content_types: tuple[str, ...] = ()
    """RDA content type codes, such as `txt`, `spw` or `tdi`."""
    issuances: tuple[str, ...] = ()
    editions: tuple[str, ...] = ()
    scales: tuple[str, ...] = ()
    years: tuple[int, ...] = ()
    extents: Sampled = ()
    statements: Sampled = ()
    publishers: Sampled = ()
    notes: Sampled = ()
    subjects: Sampled = ()
    genres: Sampled = ()
    records: Sampled = ()
    """A token for each bibliographic record that describes or cites the work."""
    series_numbers: tuple[str, ...] = ()
    manuscript: bool = False
    elements: tuple[Element, ...] = ()
    disputed: bool = False
    """For a Hub, that records give its one URI to unrelated titles, as when a `$0` is left in a copied field."""
    carriers: tuple[str, ...] = ()
    """Of its publications, as RDA codes."""


class Instance(Frozen, frozen=True, tag=True):
    """One publication."""

    kind: Kind = Kind.INSTANCE
    works: tuple[str, ...] = ()
    """Names the cluster of each Work that it embodies."""
    titles: tuple[Title, ...] = ()
    contributors: tuple[Contributor, ...] = ()
    identifiers: tuple[Identifier, ...] = ()
    cancelled: tuple[Identifier, ...] = ()
    editions: tuple[str, ...] = ()
    publishers: tuple[str, ...] = ()
    places: tuple[str, ...] = ()
    years: tuple[int, ...] = ()
    extents: tuple[str, ...] = ()
    carriers: tuple[str, ...] = ()
    """RDA carrier codes, such as `nc`, `cr` or `he`."""
    languages: tuple[str, ...] = ()
    content_types: tuple[str, ...] = ()
    issuances: tuple[str, ...] = ()
    scales: tuple[str, ...] = ()
    statements: Sampled = ()
    notes: Sampled = ()
    records: Sampled = ()
    series_numbers: tuple[str, ...] = ()
    manuscript: bool = False
    elements: tuple[Element, ...] = ()
    original_titles: tuple[Title, ...] = ()
    """Its titles in their own script, where `titles` are romanised."""


class Concept(Frozen, frozen=True, tag=True):
    """A subject, genre or place heading. Subdivisions are joined by `--`."""

    kind: Kind
    scheme: str = ""
    """The vocabulary that the heading claims, as a MARC source code: `lcsh`, `lcgft`, `fast`. LC's names are `lcsh`."""
    headings: tuple[Heading, ...] = ()
    variants: tuple[Heading, ...] = ()
    identifiers: tuple[Identifier, ...] = ()


Record = Agent | Work | Instance | Concept
R = TypeVar("R", Agent, Work, Instance, Concept)

LEVELS: dict[Kind, type] = {
    **dict.fromkeys(Kind, Agent),
    **dict.fromkeys((Kind.WORK, Kind.HUB), Work),
    Kind.INSTANCE: Instance,
    **dict.fromkeys((Kind.SUBJECT, Kind.GENRE, Kind.PLACE), Concept),
}
"""The type of record that a mention of each kind has."""


def level_name(kind: Kind) -> str:
    """Return the word for a kind's level in URIs and summaries.

    >>> [level_name(kind) for kind in (Kind.MEETING, Kind.HUB, Kind.PLACE)]
    ['agent', 'hub', 'subject']
    """
    return "agent" if LEVELS[kind] is Agent else "subject" if LEVELS[kind] is Concept else kind.value
