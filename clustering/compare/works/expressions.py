"""Compares two Works that records describe: are they one text, score, map or performance?"""

from collections.abc import Callable, Iterator, Sequence

from clustering.compare.works.features import MUSIC, PERFORMED, WorkFeatures, profile
from clustering.compare.works.names import are_near, are_retold, are_similar, compare_names, names_conflict
from clustering.compare.works.responsibility import (
    compare_arrangers,
    compare_creators,
    compare_performers,
    compare_translators,
    have_other_helpers,
)
from clustering.compare.works.title_counts import TitleStatistics
from clustering.compare.works.values import both_named, meet, nested
from clustering.findings import Finding
from clustering.records import Work
from clustering.text.imprints import names_agree
from clustering.text.languages import broader_language
from clustering.text.subtitles import counts_works, names_companion
from clustering.text.titles import is_generic, numbers_in
from clustering.text.uniform_titles import UniformTitle
from clustering.weights import works as weights

_PAGES_APART = 2
_SHORTEST_TELLING_PAGINATION = 5
# Large print may double a book, but so may the further works that a subtitle names.
_SEVERAL_TIMES = 2.5
_TWICE = 2
_SAME_ISSUER = frozenset(
    {weights.BODY_AGREES, weights.BODY_WITHIN, weights.CONTRIBUTORS_AGREE, weights.CONTRIBUTOR_SHARED}
)


def compare_expressions(left: Work, right: Work, survey: TitleStatistics) -> list[Finding]:
    a, b = profile(left), profile(right)
    languages = _languages(survey.languages(a), survey.languages(b))
    if languages and languages[0].veto and _is_miscoded(a, b):
        one_printing = meet(a.work.years, b.work.years) and meet(a.pages, b.pages)
        languages = [weights.LANGUAGE_AGREES if one_printing else weights.LANGUAGE_MISCODED]
    if veto := next((found for found in languages if found.veto), None) or next(_vetoes(a, b), None):
        return [veto]
    if survey.is_collection(a) != survey.is_collection(b):
        return [weights.DIFFERENT_SUBTITLE]
    numbered = list(_numbers(a, b))
    imprint = list(_imprints(a, b))
    same_publisher = weights.PUBLISHER_AGREES in imprint
    same_pages = weights.PAGINATION_AGREES in imprint
    same_setting = bool(numbered) or (same_pages and (same_publisher or weights.YEAR_AGREES in imprint))
    found = _titles(a, b, bool(numbered), same_setting, same_pages and weights.YEAR_AGREES in imprint)
    found += [*compare_creators(a, b), *languages]
    found += [weights.CONTENT_AGREES] if a.content and b.content else []
    found += numbered + imprint
    translated = survey.is_translation(a) or survey.is_translation(b)
    redone = translated and weights.YEAR_AGREES not in imprint and have_other_helpers(a.makers, b.makers)
    proven = same_setting or (same_publisher and not redone)
    found += compare_translators(a.makers, b.makers, translated and not proven, same_setting)
    if a.content in PERFORMED or b.content in PERFORMED:
        same_issue = bool(numbered) or (same_publisher and weights.YEAR_AGREES in imprint)
        found += compare_performers(a.makers, b.makers, same_issue)
    if not numbered:
        found += [*_reservations(a, b, tuple(found)), *compare_arrangers(a, b)]
    elif weights.TITLES_DIFFER in found and weights.UNIFORM_TITLE_AGREES not in found and _are_volumes(a, b):
        found.append(weights.SET_NUMBER)
    return found


def _vetoes(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    if a.content and b.content and a.content != b.content:
        yield weights.DIFFERENT_CONTENT.about(both_named([a.content], [b.content]))
    if conflict := names_conflict(a.names, b.names):
        yield conflict
    if a.versions != b.versions:
        yield weights.DIFFERENT_VERSION.about(", ".join(sorted({*a.versions} ^ {*b.versions})))
    if bool(a.derivation) != bool(b.derivation):
        yield weights.DERIVED
    if a.forms and b.forms and a.forms != b.forms:
        yield weights.DIFFERENT_FORM.about(both_named(a.forms, b.forms))
    if a.scales and b.scales and a.scales != b.scales:
        yield weights.DIFFERENT_SCALE.about(both_named(a.scales, b.scales))
    if a.recorded and b.recorded and a.recorded != b.recorded:
        yield weights.DIFFERENT_RECORDING.about(both_named(a.recorded, b.recorded))
    if a.work.issuances and b.work.issuances and ("serl" in a.work.issuances) != ("serl" in b.work.issuances):
        yield weights.DIFFERENT_ISSUANCE
    if meet(a.other_works, b.numbers) or meet(b.other_works, a.numbers):
        yield weights.RELATED
    for ours in a.uniform:
        for theirs in b.uniform if ours not in b.uniform else ():
            if theirs not in a.uniform:
                yield from _uniform_conflict(ours, theirs)


def _uniform_conflict(a: UniformTitle, b: UniformTitle) -> Iterator[Finding]:
    if a.qualifier and b.qualifier and not nested(a.qualifier.split(), b.qualifier.split()):
        yield weights.DIFFERENT_QUALIFIER.about(both_named([a.qualifier], [b.qualifier]))
    if not nested(numbers_in(a.key), numbers_in(b.key)):
        yield weights.DIFFERENT_NUMBERS.about(both_named([a.key], [b.key]))


def _languages(ours: tuple[str, ...], theirs: tuple[str, ...]) -> list[Finding]:
    if not ours or not theirs:
        return []
    if ours != theirs:
        broad_ours, broad_theirs = set(map(broader_language, ours)), set(map(broader_language, theirs))
        narrow_ours, narrow_theirs = set(ours) - broad_ours, set(theirs) - broad_theirs
        if broad_ours.isdisjoint(broad_theirs) or (narrow_ours and narrow_theirs and narrow_ours != narrow_theirs):
            return [weights.DIFFERENT_LANGUAGE.about(both_named(ours, theirs))]
        if broad_ours != broad_theirs:
            return [weights.LANGUAGES_OVERLAP]
    return [weights.LANGUAGE_AGREES]


def _is_miscoded(a: WorkFeatures, b: WorkFeatures) -> bool:
    """The uniform title of one contradicts its own code, and names the language of the other."""
    return any(
        not meet(one.named_languages, list(map(broader_language, one.languages)))
        and meet(one.named_languages, [*map(broader_language, other.languages), *other.named_languages])
        for one, other in ((a, b), (b, a))
    )


def _titles(a: WorkFeatures, b: WorkFeatures, numbered: bool, same_setting: bool, same_printing: bool) -> list[Finding]:
    ours, theirs = ({title.name: title for title in side.uniform if not title.collective} for side in (a, b))
    common = ours.keys() & theirs.keys()
    found = compare_names(a.names, b.names)
    if a.content in MUSIC and any(numbers_in(ours[name].key) for name in common):
        return found if weights.TITLE_AGREES in found else [weights.MUSIC_TITLE_AGREES]
    if same_printing and weights.SUBTITLE_VARIES in found and are_retold(a.names, b.names):
        found[found.index(weights.SUBTITLE_VARIES)] = weights.SUBTITLE_RETOLD
    elif same_printing and not found and are_near(a.names, b.names):
        found = [weights.TITLE_MISTYPED]
    elif not found:
        # A boxed set gives the ISBN of each book in it.
        similar = numbered and a.is_set == b.is_set and are_similar(a.names, b.names)
        found = [weights.TITLE_SIMILAR if similar else weights.TITLES_DIFFER]
    if common:
        found.append(weights.UNIFORM_TITLE_AGREES)
    elif ours and theirs and not same_setting:
        found.append(weights.UNIFORM_TITLES_DIFFER)
    return found


def _numbers(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    if meet(a.other_formats, b.numbers) or meet(b.other_formats, a.numbers):
        yield weights.OTHER_FORMAT
    elif meet(a.numbers, b.numbers) or meet(a.other_formats, b.other_formats):
        yield weights.IDENTIFIER_SHARED


def _are_volumes(a: WorkFeatures, b: WorkFeatures) -> bool:
    ours, theirs = ([number.value for number in side.numbers if number.scheme == "isbn"] for side in (a, b))
    return bool(ours and theirs) and ours != theirs


def _imprints(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    if meet(a.work.years, b.work.years):
        yield weights.YEAR_AGREES
        if a.series_numbers & b.series_numbers:
            yield weights.SERIES_NUMBER_AGREES
    if a.publishers & b.publishers or any(names_agree(one, other) for one in a.publishers for other in b.publishers):
        yield weights.PUBLISHER_AGREES
    if any(count >= _SHORTEST_TELLING_PAGINATION and count in b.pages for count in a.pages):
        yield weights.PAGINATION_AGREES


def _reservations(a: WorkFeatures, b: WorkFeatures, found: Sequence[Finding]) -> Iterator[Finding]:
    """What speaks against two works that no standard number ties together."""
    personal = a.makers.personal or b.makers.personal
    if weights.SUBTITLE_VARIES in found:
        yield weights.SUBTITLE_UNCONFIRMED
    if a.holds_other_works(b):
        yield weights.DIFFERENT_CONTENTS
    counted = bool(a.pages and b.pages)
    alike = any(abs(ours - theirs) <= _PAGES_APART for ours in a.pages for theirs in b.pages)
    same_year = weights.YEAR_AGREES in found
    times = _TWICE if weights.SUBTITLE_UNSTATED in found else _SEVERAL_TIMES
    # The numbered editions of a novel are its printings. A revised one says so.
    renumbered = a.editions != b.editions and not meet(a.editions, b.editions) and not (a.fiction or b.fiction)
    if not alike and (renumbered or (a.versions and not a.editions and not same_year) or (a.derivation and counted)):
        yield weights.EDITION_UNPROVEN
    elif counted and (a.pages[0] > times * b.pages[-1] or b.pages[0] > times * a.pages[-1]):
        yield weights.LENGTH_DIFFERS
    elif _issued_apart(a, b) and not (personal and weights.PAGINATION_AGREES in found):
        yield weights.ISSUED_APART
    elif not alike and ("story" in a.forms) != ("story" in b.forms):
        yield weights.SINGLE_STORY
    elif not alike and a.work.manuscript and b.work.manuscript:
        yield weights.UNIQUE_ITEM
    elif a.is_original_art and b.is_original_art:
        yield weights.ORIGINAL_ART
    elif not (alike and same_year) and (_is_staged(a, b) or _is_staged(b, a)):
        yield weights.MAYBE_STAGED
    elif not alike and _only_one(names_companion, a, b):
        yield weights.COMPANION
    elif counted and not alike and _only_one(counts_works, a, b):
        yield weights.COUNTED_WORKS
    if personal or a.content in PERFORMED:
        return
    if a.series_numbers and b.series_numbers and a.series_numbers.isdisjoint(b.series_numbers):
        yield weights.SERIES_NUMBERS_DIFFER
    # A printer, a distributor and the issuing body each pass for the publisher, and a reproduction has its own date.
    same_text = weights.PAGINATION_AGREES in found and not _SAME_ISSUER.isdisjoint(found)
    if a.work.years and b.work.years and not same_year:
        same_text = same_text and weights.LONG_TITLE in found and _is_reproduction(a, b)
        yield weights.REPRODUCED if same_text else weights.YEARS_DIFFER
    if counted and not alike:
        yield weights.PAGINATION_DIFFERS
    if a.publishers and b.publishers and weights.PUBLISHER_AGREES not in found and not same_text:
        yield weights.PUBLISHERS_DIFFER
    # Another carrier is a reason for a second record of one text.
    comparable = a.publishers or b.publishers or counted or a.scales or weights.SERIES_NUMBER_AGREES in found
    if not comparable and a.carriers == b.carriers:
        yield weights.NO_IMPRINT


def _is_staged(play: WorkFeatures, other: WorkFeatures) -> bool:
    return play.classed_as == "play" and other.classed_as != "play" and (other.fiction or bool(other.classed_as))


def _only_one(says: Callable[[str], bool], a: WorkFeatures, b: WorkFeatures) -> bool:
    ours, theirs = (any(says(name.subtitle) for name in side.names if name.subtitle) for side in (a, b))
    return ours != theirs


def _issued_apart(a: WorkFeatures, b: WorkFeatures) -> bool:
    return a.issued.isdisjoint(b.issued) and meet([way for way, _ in a.issued], [way for way, _ in b.issued])


def _is_reproduction(a: WorkFeatures, b: WorkFeatures) -> bool:
    """Not for a title that opens like "Annual report of", which may have the same length in two years."""
    recurring = any(is_generic(name.key.partition(" ")[0]) for name in a.names + b.names)
    return a.carriers.isdisjoint(b.carriers) and not recurring
