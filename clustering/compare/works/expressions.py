"""Compares two Works that records describe: are they one text, score, map or performance?"""

from collections.abc import Iterator

from clustering.compare.works.features import MUSIC, PERFORMED, WorkFeatures, work_features
from clustering.compare.works.objections import objections
from clustering.compare.works.responsibility import (
    compare_arrangers,
    compare_creators,
    compare_performers,
    compare_translators,
    have_other_added_persons,
)
from clustering.compare.works.serials import has_minor_title_change, in_other_formats
from clustering.compare.works.title_counts import TitleStatistics
from clustering.compare.works.titles import (
    are_similar,
    compare_titles,
    differ_by_typo,
    one_abridges_subtitle,
    one_is_cut_short,
    titles_conflict,
)
from clustering.compare.works.values import both_named, nested, overlap
from clustering.findings import Finding
from clustering.records import Work
from clustering.text.imprints import names_agree
from clustering.text.languages import broader_language
from clustering.text.titles import numbers_in
from clustering.text.uniform_titles import UniformTitle
from clustering.weights import works as weights

_SHORTEST_DISTINCTIVE_PAGINATION = 5


class _Publication:
    """What the numbers and imprints of two records have in common."""

    def __init__(self, a: WorkFeatures, b: WorkFeatures) -> None:
        numbers, imprint = list(_compare_numbers(a, b)), list(_compare_imprints(a, b))
        self.findings = numbers + imprint
        self.share_number = bool(numbers)
        self.same_year = weights.YEAR_AGREES in imprint
        self.same_publisher = weights.PUBLISHER_AGREES in imprint
        same_pages = weights.PAGINATION_AGREES in imprint
        self.same_printing = same_pages and self.same_year
        same_size = same_pages or bool(a.sizes & b.sizes)
        self.is_one = self.same_year and (self.share_number or (self.same_publisher and same_size))
        self.is_certainly_one = self.share_number and self.same_printing
        rival_publishers = a.publishers and b.publishers and not self.same_publisher
        near_size = same_size or any(abs(ours - theirs) <= 1 and ours > 1 for ours in a.pages for theirs in b.pages)
        self.may_be_one = self.same_year and near_size and not rival_publishers
        self.same_typesetting = self.share_number or (same_pages and (self.same_publisher or self.same_year))


def compare_expressions(left: Work, right: Work, statistics: TitleStatistics) -> list[Finding]:
    """Return the findings about two Works. A veto that needs no weighing is the only finding."""
    a, b = work_features(left), work_features(right)
    languages = _compare_languages(a, b, statistics)
    if veto := next((finding for finding in languages if finding.veto), None) or next(_vetoes(a, b), None):
        return [veto]
    # A volume of two works is not the first of them.
    if statistics.is_collection(a) != statistics.is_collection(b):
        return [weights.DIFFERENT_SUBTITLE]
    publication = _Publication(a, b)
    # One record of a publication may code fewer of its languages than another does.
    if languages == [weights.LANGUAGES_OVERLAP] and publication.is_one and nested(a.languages, b.languages):
        languages = [weights.LANGUAGE_AGREES]
    findings = [*_compare_titles_and_creators(a, b, publication), *languages]
    findings += [weights.CONTENT_AGREES] if a.content and b.content else []
    findings += publication.findings
    findings += _compare_translators_and_performers(a, b, statistics, publication)
    if not publication.share_number:
        findings += [*objections(a, b, tuple(findings)), *compare_arrangers(a, b)]
    elif weights.TITLES_DIFFER in findings and weights.UNIFORM_TITLE_AGREES not in findings and _are_volumes(a, b):
        findings.append(weights.SET_NUMBER)
    return findings


def _is_cut_short(a: WorkFeatures, b: WorkFeatures) -> bool:
    """Return whether one title stops where the other runs on. After " ; " comes a second work, and not more title."""
    titles = (title.main.partition(" / ")[0] for title in (*a.work.titles, *b.work.titles))
    return one_is_cut_short(a.names, b.names) and not any(" ; " in title for title in titles)


def _compare_titles_and_creators(a: WorkFeatures, b: WorkFeatures, publication: _Publication) -> list[Finding]:
    """Return the findings about titles and creators, each of which may make up for the other in one publication."""
    titles, creators = _compare_titles(a, b, publication), list(compare_creators(a, b))
    # Two libraries may romanise a name differently, or choose another of two authors.
    if creators == [weights.DIFFERENT_CREATOR] and publication.is_certainly_one and weights.TITLE_AGREES in titles:
        creators = [weights.CREATOR_VARIES]
    same_creator = (
        creators in ([weights.CREATOR_AGREES], [weights.BODY_AGREES]) and a.makers.creators and b.makers.creators
    )
    if same_creator and publication.may_be_one and a.content == "txt":
        if weights.GENERIC_TITLE in titles:
            titles.append(weights.ONE_PRINTING)
        # Older rules cut a title short, and left out the creator's name where it followed "Report" or "Proceedings".
        elif titles == [weights.TITLES_DIFFER] and publication.same_printing and _is_cut_short(a, b):
            titles = [weights.TITLE_CUT_SHORT]
    return titles + creators


def compare_publications(left: Work, right: Work) -> list[Finding]:
    """Return what the numbers and imprints of two Works have in common."""
    return _Publication(work_features(left), work_features(right)).findings


def _compare_translators_and_performers(
    a: WorkFeatures, b: WorkFeatures, statistics: TitleStatistics, publication: _Publication
) -> Iterator[Finding]:
    # Each translation is an expression of its own. A publisher keeps to one, unless a later issue credits others.
    translated = statistics.is_translation(a) or statistics.is_translation(b)
    retranslated = translated and not publication.same_year and have_other_added_persons(a.makers, b.makers)
    proven = publication.same_typesetting or (publication.same_publisher and not retranslated)
    yield from compare_translators(a.makers, b.makers, translated and not proven, publication.same_typesetting)
    # So is each performance.
    if a.content in PERFORMED or b.content in PERFORMED:
        same_issue = publication.share_number or (publication.same_publisher and publication.same_year)
        yield from compare_performers(a.makers, b.makers, same_issue)


def _vetoes(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    """Yield the differences that make another work or expression, whatever else agrees."""
    # A reading is not the printed text, and a recording is not the score.
    if a.content and b.content and a.content != b.content:
        yield weights.DIFFERENT_CONTENT.about(both_named([a.content], [b.content]))
    if conflict := titles_conflict(a.names, b.names):
        yield conflict
    # A revised, abridged or arranged text says so. Two records of one printing only word it differently.
    if a.versions != b.versions and not _Publication(a, b).is_certainly_one:
        yield weights.DIFFERENT_VERSION.about(", ".join(sorted({*a.versions} ^ {*b.versions})))
    # An adaptation or a study guide is a new work.
    if bool(a.derivation) != bool(b.derivation):
        yield weights.DERIVED
    yield from _differing_elements(a, b)
    # A serial is not one of its issues.
    if a.work.issuances and b.work.issuances and ("serl" in a.work.issuances) != ("serl" in b.work.issuances):
        yield weights.DIFFERENT_ISSUANCE
    # Believe the cataloguer who calls the other a translation, a part or an earlier title.
    if overlap(a.other_works, b.numbers) or overlap(b.other_works, a.numbers):
        yield weights.RELATED
    yield from _uniform_title_conflicts(a, b)


def _differing_elements(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    """Yield a veto for a form, a map's scale or a date of recording that both state, and differently."""
    for finding, ours, theirs in (
        (weights.DIFFERENT_FORM, a.forms, b.forms),
        (weights.DIFFERENT_SCALE, a.scales, b.scales),
        (weights.DIFFERENT_RECORDING, a.recorded, b.recorded),
    ):
        if ours and theirs and ours != theirs:
            yield finding.about(both_named(ours, theirs))


def _uniform_title_conflicts(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    """Yield a veto for each qualifier or number by which cataloguers told two uniform titles apart."""
    for ours in _uniform_titles_only_in(a, b):
        for theirs in _uniform_titles_only_in(b, a):
            if ours.qualifier and theirs.qualifier and not nested(ours.qualifier.split(), theirs.qualifier.split()):
                yield weights.DIFFERENT_QUALIFIER.about(both_named([ours.qualifier], [theirs.qualifier]))
            if not nested(numbers_in(ours.key), numbers_in(theirs.key)):
                yield weights.DIFFERENT_NUMBERS.about(both_named([ours.key], [theirs.key]))


def _uniform_titles_only_in(work: WorkFeatures, other: WorkFeatures) -> list[UniformTitle]:
    return [title for title in work.uniform if title not in other.uniform]


def _compare_languages(a: WorkFeatures, b: WorkFeatures, statistics: TitleStatistics) -> list[Finding]:
    findings = _compare_language_codes(statistics.languages(a), statistics.languages(b))
    if findings and findings[0].veto and _is_miscoded(a, b):
        one_printing = overlap(a.work.years, b.work.years) and overlap(a.pages, b.pages)
        return [weights.LANGUAGE_AGREES if one_printing else weights.LANGUAGE_MISCODED]
    return findings


def _compare_language_codes(ours: tuple[str, ...], theirs: tuple[str, ...]) -> list[Finding]:
    if not ours or not theirs:
        return []
    if ours != theirs:
        # "Norwegian" fits both Bokmål and Nynorsk, but those do not fit each other.
        broad_ours, broad_theirs = set(map(broader_language, ours)), set(map(broader_language, theirs))
        narrow_ours, narrow_theirs = set(ours) - broad_ours, set(theirs) - broad_theirs
        if broad_ours.isdisjoint(broad_theirs) or (narrow_ours and narrow_theirs and narrow_ours != narrow_theirs):
            return [weights.DIFFERENT_LANGUAGE.about(both_named(ours, theirs))]
        if broad_ours != broad_theirs:
            return [weights.LANGUAGES_OVERLAP]
    return [weights.LANGUAGE_AGREES]


def _is_miscoded(a: WorkFeatures, b: WorkFeatures) -> bool:
    """Return whether the uniform title of one contradicts its own code, and names the language of the other."""
    return any(
        not overlap(one.named_languages, list(map(broader_language, one.languages)))
        and overlap(one.named_languages, [*map(broader_language, other.languages), *other.named_languages])
        for one, other in ((a, b), (b, a))
    )


def _compare_titles(a: WorkFeatures, b: WorkFeatures, publication: _Publication) -> list[Finding]:
    ours, theirs = ({title.name: title for title in side.uniform if not title.collective} for side in (a, b))
    common = ours.keys() & theirs.keys()
    findings = compare_titles(a.names_in_every_script, b.names_in_every_script)
    # Publishers word the title of a sonata as they please. Its numbered uniform title identifies it.
    if a.content in MUSIC and any(numbers_in(ours[name].key) for name in common):
        return findings if weights.TITLE_AGREES in findings else [weights.MUSIC_TITLE_AGREES]
    findings = _allow_for_transcription(findings, a, b, publication)
    if common:
        findings.append(weights.UNIFORM_TITLE_AGREES)
    elif ours and theirs and not publication.same_typesetting and not _qualified_only_by_format(a, b):
        findings.append(weights.UNIFORM_TITLES_DIFFER)
    return findings


def _qualified_only_by_format(a: WorkFeatures, b: WorkFeatures) -> bool:
    """Return whether one serial's uniform title is the other's, with "(Online)" in place of its qualifier."""
    pairs = ((ours, theirs) for ours in a.uniform for theirs in b.uniform if ours.key == theirs.key)
    return in_other_formats(a, b) and any(not (ours.qualifier and theirs.qualifier) for ours, theirs in pairs)


def _allow_for_transcription(
    findings: list[Finding], a: WorkFeatures, b: WorkFeatures, publication: _Publication
) -> list[Finding]:
    """Return the findings about two titles, forgiving more where both records seem to describe one publication."""
    if findings:
        if (
            publication.same_printing
            and weights.SUBTITLE_VARIES in findings
            and one_abridges_subtitle(a.names, b.names)
        ):
            findings[findings.index(weights.SUBTITLE_VARIES)] = weights.SUBTITLE_RETOLD
        return findings
    if publication.same_printing and differ_by_typo(a.names, b.names):
        return [weights.TITLE_MISTYPED]
    if has_minor_title_change(a, b):
        return [weights.MINOR_TITLE_CHANGE]
    # A boxed set gives the ISBN of each book in it.
    similar = publication.share_number and a.is_set == b.is_set and are_similar(a.names, b.names)
    return [weights.TITLE_SIMILAR if similar else weights.TITLES_DIFFER]


def _compare_numbers(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    # A 776 is a cataloguer's word that two publications have one text.
    if overlap(a.other_formats, b.numbers) or overlap(b.other_formats, a.numbers):
        yield weights.OTHER_FORMAT
    elif overlap(a.numbers, b.numbers) or overlap(a.other_formats, b.other_formats):
        yield weights.IDENTIFIER_SHARED


def _are_volumes(a: WorkFeatures, b: WorkFeatures) -> bool:
    """Return whether their lists of ISBNs differ, as those of two volumes of a set do."""
    ours, theirs = ([number.value for number in side.numbers if number.scheme == "isbn"] for side in (a, b))
    return bool(ours and theirs) and ours != theirs


def _compare_imprints(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    if overlap(a.work.years, b.work.years):
        yield weights.YEAR_AGREES
        if a.series_numbers & b.series_numbers:
            yield weights.SERIES_NUMBER_AGREES
    if a.publishers & b.publishers or any(names_agree(one, other) for one in a.publishers for other in b.publishers):
        yield weights.PUBLISHER_AGREES
    if any(count >= _SHORTEST_DISTINCTIVE_PAGINATION and count in b.pages for count in a.pages):
        yield weights.PAGINATION_AGREES
