"""Compares what is known only by an access point or a citation: Hubs, name/title authorities and stubs."""

from collections.abc import Iterator
from typing import NamedTuple

from clustering.compare.works.features import WorkFeatures, work_features
from clustering.compare.works.people import Credit
from clustering.compare.works.titles import are_similar, compare_titles, titles_conflict
from clustering.findings import Finding
from clustering.records import Heading, Work, distinct
from clustering.text.titles import is_generic
from clustering.text.uniform_titles import UniformTitle, parse_uniform_title
from clustering.weights import works as weights

# A linking entry points to one publication, which its title alone does not identify.
_NAMES_A_CREATION = frozenset({"series", "subject", "expressionof", "translationof", "part", "relatedto"})


class ParsedAccessPoint(NamedTuple):
    """The parts of an access point that must all agree."""

    name: str
    languages: tuple[str, ...]
    version: str
    selections: bool


def access_points(work: Work) -> tuple[ParsedAccessPoint, ...]:
    """Return the access points of a Hub or a stub."""
    return distinct(map(_access_point, work_features(work).headings))


def merges_on_heading(work: Work) -> bool:
    """Whether any other Hub or stub with this access point and this creator is the same one."""
    features = work_features(work)
    return not work.disputed and not _needs_number(features) and bool(features.headings)


def is_linking_entry(stub: Work) -> bool:
    """Return whether a stub is a 76X-78X, which points to one publication and has no uniform title."""
    return not stub.uniform_titles and not _NAMES_A_CREATION.issuperset(stub.cited_as)


def compare_access_points(left: Work, right: Work) -> list[Finding]:
    """Return the findings about two Hubs, or two stubs."""
    a, b = work_features(left), work_features(right)
    same_authority = not set(a.authorities).isdisjoint(b.authorities)
    # An authority file has one record for each access point.
    if not same_authority and {number.scheme for number in a.authorities} & {number.scheme for number in b.authorities}:
        return [weights.DIFFERENT_AUTHORITY]
    ours, theirs = set(access_points(left)), set(access_points(right))
    # Another language, version or selection is another Hub, even under one identifier.
    if {point[1:] for point in ours}.isdisjoint(point[1:] for point in theirs):
        return [weights.DIFFERENT_ACCESS_POINT]
    findings = [weights.SAME_AUTHORITY] if same_authority else []
    findings += [weights.AUTHORITY_UNDER_OTHER_TITLE] if left.disputed or right.disputed else []
    if ours & theirs:
        findings.append(weights.ACCESS_POINT_AGREES)
    elif ours & _variants(right) or theirs & _variants(left):
        findings.append(weights.VARIANT_AGREES)
    else:
        disputed = [weights.SAME_AUTHORITY, weights.AUTHORITY_UNDER_OTHER_TITLE]
        return disputed if same_authority else [weights.DIFFERENT_ACCESS_POINT]
    if same_authority:
        return findings
    return [*findings, *_creators_and_numbers(a, b)]


def _creators_and_numbers(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    yield from _creators(a.makers.creators or a.makers.others[:1], b.makers.creators or b.makers.others[:1])
    if not set(a.numbers).isdisjoint(b.numbers):
        yield weights.IDENTIFIER_SHARED
    elif _needs_number(a) or _needs_number(b):
        yield weights.CITATION_UNPROVEN


def compare_citation(stub: Work, work: Work) -> list[Finding]:
    """Return the findings about a stub and a full Work.

    A stub joins a full Work only where its record says which one it means.
    """
    a, b = work_features(stub), work_features(work)
    same_record = not set(stub.records).isdisjoint(work.records)
    other_format = stub.cited_as == ("otherphysicalformat",)
    # What a record points to is another work, unless it is the same text in another format.
    if same_record and not other_format:
        return [weights.RELATED]
    if conflict := titles_conflict(a.names, b.names):
        return [conflict]
    # The record of a talking book points to the printed text, which is another expression.
    same_record = same_record and b.content != "spw"
    cited = not set(a.numbers).isdisjoint(b.numbers)
    if not (same_record or cited):
        return [weights.CITATION_UNPROVEN]
    if not (compare_titles(a.names, b.names) or are_similar(a.names, b.names) or _names_uniform_title(a, b)):
        return [weights.TITLES_DIFFER]
    return [*([weights.CITED_BY_NUMBER] if cited else []), *([weights.CITED_AS_OTHER_FORMAT] if same_record else [])]


def _names_uniform_title(stub: WorkFeatures, work: WorkFeatures) -> bool:
    return any(title.name == heading.name for title in work.uniform for heading in stub.headings)


def _access_point(title: UniformTitle) -> ParsedAccessPoint:
    return ParsedAccessPoint(title.name, title.languages, title.version, title.selections)


def _variants(authority: Work) -> set[ParsedAccessPoint]:
    """Return the access points that an authority's variant titles make.

    A variant stands for the same language and version as the heading that it leads to.
    """
    titles = (parse_uniform_title(Heading(variant.text)) for variant in authority.variant_titles)
    names = {title.name for title in titles if not title.collective}
    return {point._replace(name=name) for point in access_points(authority) for name in names}


def _needs_number(features: WorkFeatures) -> bool:
    """Return whether only a standard number can identify a stub.

    A title without its creator identifies only a series, and "Occasional papers" or "Meridian" not even that.
    """
    work = features.work
    if is_linking_entry(work):
        return True
    if features.makers.creators or features.makers.others:
        return False
    if work.uniform_titles:
        # "Songs. Selections" does not say whose they are.
        return any(title.collective for title in features.headings)
    return work.cited_as != ("series",) or any(
        is_generic(title.key) or " " not in title.key for title in features.headings
    )


def _creators(ours: tuple[Credit, ...], theirs: tuple[Credit, ...]) -> Iterator[Finding]:
    """Yield the finding about the creators in two access points."""
    pairs = [(one, other) for one in ours for other in theirs]
    if not ours and not theirs:
        yield weights.ENTERED_UNDER_TITLE
    elif any(one.is_same(other) or _same_heading(one, other) for one, other in pairs):
        yield weights.CREATOR_AGREES
    elif any(one.is_like(other) for one, other in pairs):
        yield weights.CREATOR_NAME_AGREES
    else:
        yield weights.DIFFERENT_CREATOR


def _same_heading(one: Credit, other: Credit) -> bool:
    """Return whether two creators have one heading.

    An authority's creator belongs to no cluster, so the heading must serve, unless identifiers contradict it.
    """
    if one.agent and other.agent:
        return False
    if {number.scheme for number in one.identifiers} & {number.scheme for number in other.identifiers}:
        return False
    return one.words == other.words and one.is_like(other)
