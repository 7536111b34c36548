"""Compares Instances: is this one publication, described twice?"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product

from clustering.compare.instances.features import InstanceFeatures, instance_features, is_citation, title_form
from clustering.compare.instances.titles import compare_titles, one_title_is_cut_short
from clustering.findings import Comparison, Finding, Thresholds
from clustering.records import CONTROL_NUMBERS, Instance
from clustering.text.editions import Edition
from clustering.text.imprints import extent_counts, imprint_words, names_agree
from clustering.text.word_lists import word_list
from clustering.weights import instances as weights

_STANDARD_NUMBERS = ("isbn", "issn", "ismn", "ean")
_FEWEST_DISTINCTIVE_PAGES = 10
_UNNUMBERED_PAGES = 2
_UNCOUNTED_SHARE = 0.02


@dataclass(frozen=True, slots=True)
class InstanceRules:
    """The rules for Instances."""

    thresholds: Thresholds

    def compare(self, a: Instance, b: Instance) -> Comparison:
        return Comparison.of(_findings(instance_features(a), instance_features(b)))

    def blocks(self, record: Instance) -> Iterable[str]:
        # Only a number can say which publication a citation means.
        forms = [] if is_citation(record) else list(map(title_form, record.titles + record.original_titles))
        titles = [key for form in forms for key in (form.spelling, form.whole) if key]
        printings = [f"{work} {year}" for work in record.works for year in record.years] if forms else []
        return [*titles, *printings, *map(":".join, record.identifiers)]

    def narrower_blocks(self, record: Instance) -> Iterable[str]:
        """Return keys of any two of year, publisher and extent: without a number, nothing less could merge."""
        years = list(map(str, record.years))
        publishers = [word for name in record.publishers for word in sorted(imprint_words(name))[:3]]
        pages = [f"{counts[0]}p" for counts in map(extent_counts, record.extents) if counts]
        pairs = (*product(years, publishers), *product(years, pages), *product(publishers, pages))
        return [*years, *map(" ".join, pairs)]

    def sort_key(self, record: Instance) -> str:
        wholes = [title_form(title).whole for title in record.titles[:1]]
        return repr((wholes, record.years, record.carriers, record.publishers, record.extents))

    def collapse_key(self, record: Instance) -> Hashable | None:
        return None


def _findings(a: InstanceFeatures, b: InstanceFeatures) -> Iterator[Finding]:
    shared = {
        scheme: both for scheme in a.numbers if (both := a.numbers[scheme].intersection(b.numbers.get(scheme, ())))
    }
    controlled = any(scheme in shared for scheme in CONTROL_NUMBERS)
    numbered = controlled or any(scheme in shared for scheme in _STANDARD_NUMBERS)
    extent = _extent(a, b, numbered)
    # One Work from one publisher at one length is one typesetting, whatever else the cataloguers wrote differently.
    rival_publishers = a.publishers and b.publishers and not _same_publisher(a, b)
    one_setting = extent is weights.SAME_EXTENT and not a.works.isdisjoint(b.works) and not rival_publishers
    cut_short = one_setting and not a.years.isdisjoint(b.years) and one_title_is_cut_short(a.titles, b.titles)
    title = (weights.SIMILAR_TITLE,) if cut_short else compare_titles(a.titles, b.titles, numbered)
    yield from _shared_numbers(shared)
    yield from _other_numbers(a, b, controlled, same_extent=extent is weights.SAME_EXTENT)
    yield from title
    yield from _responsibility(a, b, numbered)
    yield from filter(None, (_year(a, b, numbered, controlled, one_setting), extent))
    yield from _publisher(a, b, numbered, weights.GENERIC_TITLE in title, extent is weights.SAME_EXTENT)
    yield from _place(a, b, numbered)
    yield from _edition(a, b)
    if not numbered and _only_one_names_an_edition(a, b):
        yield weights.ONE_NAMED_EDITION
    yield from _form(a, b, numbered)
    # A manuscript exists in one copy, so two libraries cannot both hold it.
    if (a.manuscript or b.manuscript) and not numbered:
        yield weights.UNIQUE_ITEM


def _shared_numbers(shared: dict[str, frozenset[str]]) -> Iterator[Finding]:
    """Yield the finding for the strongest number that both have.

    Only the strongest counts, since a record that was copied brings all of its numbers along.
    """
    for finding, schemes in (
        (weights.SAME_CONTROL_NUMBER, CONTROL_NUMBERS),
        (weights.SAME_STANDARD_NUMBER, _STANDARD_NUMBERS),
        (weights.SAME_PUBLISHER_NUMBER, ("publisher",)),
    ):
        for scheme in filter(shared.__contains__, schemes):
            yield finding.about(f"{scheme.upper()} {min(shared[scheme])}")
            return


def _other_numbers(a: InstanceFeatures, b: InstanceFeatures, controlled: bool, same_extent: bool) -> Iterator[Finding]:
    """Yield the findings about numbers that differ. They do not count beside a shared control number."""
    for scheme in () if controlled else sorted(a.numbers.keys() | b.numbers.keys()):
        ours, theirs = a.numbers.get(scheme, frozenset()), b.numbers.get(scheme, frozenset())
        if not ours.isdisjoint(theirs):
            # Each volume of a set has the set's ISBN and its own.
            if scheme == "isbn" and not same_extent and not ours <= theirs and not theirs <= ours:
                yield weights.SET_NUMBER
        elif not (ours.isdisjoint(b.cancelled.get(scheme, ())) and theirs.isdisjoint(a.cancelled.get(scheme, ()))):
            yield _cancelled_number(scheme, both_numbered=bool(ours and theirs))
        elif ours and theirs:
            yield _different_number(scheme)


def _cancelled_number(scheme: str, both_numbered: bool) -> Finding:
    # OCLC keeps the numbers of merged duplicates. A cancelled ISBN is mostly that of another format.
    if scheme == "oclc":
        return weights.FORMER_CONTROL_NUMBER
    return weights.DIFFERENT_STANDARD_NUMBER if both_numbered else weights.CANCELLED_NUMBER


def _different_number(scheme: str) -> Finding:
    # A publisher numbers each publication once, while WorldCat has many duplicate records.
    if scheme in _STANDARD_NUMBERS:
        return weights.DIFFERENT_STANDARD_NUMBER.about(scheme.upper())
    return weights.DIFFERENT_OCLC_NUMBER if scheme == "oclc" else weights.DIFFERENT_REGISTRATION.about(scheme.upper())


def _responsibility(a: InstanceFeatures, b: InstanceFeatures, numbered: bool) -> Iterator[Finding]:
    """Yield the findings about the Work, the contributors and the statement of responsibility."""
    if not a.works.isdisjoint(b.works):
        yield weights.SAME_WORK
    # One publication cannot embody two rival Works, so the question is theirs.
    elif a.works and b.works:
        yield weights.WORKS_APART
    if not a.agents.isdisjoint(b.agents) or a.creators & b.name_words or b.creators & a.name_words:
        yield weights.SAME_CONTRIBUTOR
    elif _agree(a.statements, b.statements):
        yield weights.SAME_STATEMENT
    elif a.creators and b.creators and not numbered:
        yield weights.DIFFERENT_CREATOR
    elif a.name_words and b.name_words and a.name_words.isdisjoint(b.name_words):
        yield weights.OTHER_CONTRIBUTORS


def _year(
    a: InstanceFeatures, b: InstanceFeatures, numbered: bool, controlled: bool, one_setting: bool
) -> Finding | None:
    if not a.years or not b.years:
        return None
    if both := a.years & b.years:
        # Reprints share the year of the first printing.
        later = [{year for year in side.years if year > max(both) + 1} for side in (a, b)]
        return weights.OTHER_PRINTING if all(later) else weights.SAME_YEAR.about(max(both))
    # A book often appears a year before or after its copyright date.
    if numbered and any(year - 1 in b.years or year + 1 in b.years for year in a.years):
        return weights.NEXT_YEAR
    years = " and ".join(map(str, sorted((max(a.years), max(b.years)))))
    if controlled:
        return weights.OTHER_YEAR.about(years)
    # One library records the year of its printing, and another that of the edition.
    return (weights.LATER_PRINTING if one_setting else weights.DIFFERENT_YEAR).about(years)


def _extent(a: InstanceFeatures, b: InstanceFeatures, numbered: bool) -> Finding | None:
    if not a.extents or not b.extents:
        other_volumes = a.volumes and b.volumes and a.volumes.isdisjoint(b.volumes)
        return weights.DIFFERENT_EXTENT if other_volumes and not numbered else None
    ours, theirs = {counts[0] for counts in a.extents}, {counts[0] for counts in b.extents}
    # Many pamphlets are equally short, so only a larger count says much.
    if both := ours & theirs:
        return weights.SAME_EXTENT if max(both) >= _FEWEST_DISTINCTIVE_PAGES else weights.SIMILAR_EXTENT
    near = {count + step for count in ours for step in range(-_UNNUMBERED_PAGES, _UNNUMBERED_PAGES + 1)}
    # "2 discs" is all that one cataloguer says of another's "2 discs (140 min.)".
    within = any(counts[0] in longer for x, y in ((a, b), (b, a)) for counts in x.extents for longer in y.extents)
    if within or (near & theirs and min(ours | theirs) >= _FEWEST_DISTINCTIVE_PAGES):
        return weights.SIMILAR_EXTENT
    return _unlike_extents(a, b, numbered)


def _unlike_extents(a: InstanceFeatures, b: InstanceFeatures, numbered: bool) -> Finding:
    if numbered:
        # A set grows, and one cataloguer counts its index where another does not.
        growing = any(
            abs(ours - theirs) == 1 and min(ours, theirs) > 2 for ours, theirs in product(a.volumes, b.volumes)
        )
        return weights.SIMILAR_EXTENT if growing else weights.OTHER_EXTENT
    # One cataloguer counts the advertisements or the plates at the end.
    pairs = product((counts[0] for counts in a.extents), (counts[0] for counts in b.extents))
    near = any(abs(ours - theirs) <= _UNCOUNTED_SHARE * max(ours, theirs) for ours, theirs in pairs)
    return weights.NEAR_EXTENT if near else weights.DIFFERENT_EXTENT


def _same_publisher(a: InstanceFeatures, b: InstanceFeatures) -> bool:
    return bool(_agree(a.publishers, b.publishers) or a.publishers & b.acronyms or b.publishers & a.acronyms)


def _publisher(
    a: InstanceFeatures, b: InstanceFeatures, numbered: bool, generic: bool, same_extent: bool
) -> Iterator[Finding]:
    # A serial has no pagination to compare, so its publisher counts for more.
    serials = a.serial and b.serial and not generic
    if _same_publisher(a, b):
        yield weights.SAME_SERIAL_PUBLISHER if serials else weights.SAME_PUBLISHER
    elif serials and (_agree(a.publishers, b.statements) or _agree(b.publishers, a.statements)):
        yield weights.SAME_ISSUING_BODY
    elif a.publishers and b.publishers:
        # One cataloguer names the printer or the distributor where another names the publisher.
        same_book = same_extent and _agree(a.places, b.places) and not a.years.isdisjoint(b.years)
        unnumbered = weights.UNSURE_PUBLISHER if same_book else weights.DIFFERENT_PUBLISHER
        yield weights.OTHER_PUBLISHER if numbered else unnumbered


def _place(a: InstanceFeatures, b: InstanceFeatures, numbered: bool) -> Iterator[Finding]:
    if _agree(a.places, b.places):
        yield weights.SAME_PLACE
    elif a.places and b.places:
        yield weights.OTHER_PLACE if numbered or _same_publisher(a, b) else weights.DIFFERENT_PLACE


def _edition(a: InstanceFeatures, b: InstanceFeatures) -> Iterator[Finding]:
    # "Revised edition" may well be the second.
    ours, theirs = (
        {edition.number for edition in side.editions if edition.number or not edition.revised} for side in (a, b)
    )
    if ours and theirs and ours.isdisjoint(theirs):
        yield weights.DIFFERENT_EDITION
    elif _is_later(a) != _is_later(b):
        yield weights.UNSTATED_EDITION
    elif any(ours & theirs):
        yield weights.SAME_EDITION
    if a.edition_names and b.edition_names and not _agree(a.edition_names, b.edition_names):
        yield weights.OTHER_EDITION


def _only_one_names_an_edition(a: InstanceFeatures, b: InstanceFeatures) -> bool:
    """Return whether one may be a large-print or an American edition, and the other the ordinary one that says nothing.

    Where the place agrees, a name other than a format's was more likely left out by one cataloguer.
    """
    if a.edition_names and b.edition_names:
        return False
    publishers = frozenset[str]().union(*a.publishers, *b.publishers)
    words = frozenset[str]().union(*a.edition_names, *b.edition_names) - publishers
    other_place = a.places and b.places and not _agree(a.places, b.places)
    return bool(words and (other_place or not words.isdisjoint(word_list("edition_formats"))))


def _is_later(publication: InstanceFeatures) -> bool:
    return bool(publication.editions - {Edition()})


def _form(a: InstanceFeatures, b: InstanceFeatures, numbered: bool) -> Iterator[Finding]:
    """Yield the differences of carrier, content, format, scale, language or issuance.

    Each makes another publication.
    """
    for finding, ours, theirs in (
        (weights.DIFFERENT_CARRIER, a.carriers, b.carriers),
        (weights.DIFFERENT_CARRIER, a.video_formats, b.video_formats),
        (weights.DIFFERENT_CONTENT, a.content_types, b.content_types),
        (weights.DIFFERENT_MUSIC_FORMAT, a.music_formats, b.music_formats),
        (weights.DIFFERENT_SCALE, a.scales, b.scales),
        (weights.OTHER_LANGUAGE if numbered else weights.DIFFERENT_LANGUAGE, a.languages, b.languages),
    ):
        if ours and theirs and ours.isdisjoint(theirs):
            yield finding
    # A reproduction copies its original's description, and only the carrier tells them apart.
    if (a.reproduced and not b.carriers) or (b.reproduced and not a.carriers):
        yield weights.UNSTATED_CARRIER
    if {a.serial, b.serial} == {True, False}:
        yield weights.DIFFERENT_ISSUANCE


def _agree(ours: frozenset[frozenset[str]], theirs: frozenset[frozenset[str]]) -> bool:
    return not ours.isdisjoint(theirs) or any(names_agree(one, other) for one, other in product(ours, theirs))
