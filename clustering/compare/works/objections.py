"""Finds what speaks against merging two Works of one title that no standard number ties together."""

from collections.abc import Callable, Iterator, Sequence

from clustering.compare.works.features import PERFORMED, WorkFeatures
from clustering.compare.works.serials import SAME_ISSUER, are_serials, compare_serials
from clustering.compare.works.values import overlap
from clustering.findings import Finding
from clustering.text.subtitles import counts_works, names_companion
from clustering.text.titles import is_generic
from clustering.weights import works as weights

_PAGES_APART = 2
# Large print may double a book, but so may the further works that a subtitle names.
_SEVERAL_TIMES = 2.5
_TWICE = 2
_OTHER_SETTING = 1.2


class _Pair:
    """Two Works, with what their comparison has found so far."""

    def __init__(self, a: WorkFeatures, b: WorkFeatures, findings: Sequence[Finding]) -> None:
        self.a, self.b, self.findings = a, b, findings
        self.by_a_person = a.makers.personal or b.makers.personal
        self.same_year = weights.YEAR_AGREES in findings
        self.both_paginated = bool(a.pages and b.pages)
        self.pages_close = any(abs(ours - theirs) <= _PAGES_APART for ours in a.pages for theirs in b.pages)


def objections(a: WorkFeatures, b: WorkFeatures, findings: Sequence[Finding]) -> Iterator[Finding]:
    """Yield the findings against the pair, given those that its comparison has so far."""
    pair = _Pair(a, b, findings)
    if a.holds_other_works(b):
        yield weights.DIFFERENT_CONTENTS
    # One sign of another text is enough.
    for applies, finding in _SIGNS_OF_ANOTHER_TEXT:
        if applies(pair):
            yield finding
            break
    # A person's book is reprinted by many publishers, but a body gives one title to many reports.
    if are_serials(a, b) and not pair.by_a_person:
        yield from compare_serials(a, b, findings)
    elif not pair.by_a_person and a.content not in PERFORMED:
        yield from _signs_of_another_report(pair)


def _may_be_another_edition(pair: _Pair) -> bool:
    a, b = pair.a, pair.b
    # Nearly equal page counts suggest one text, whatever the edition statements say.
    if pair.pages_close:
        return False
    # The numbered editions of a novel are its printings. A revised one says so.
    renumbered = a.editions != b.editions and not overlap(a.editions, b.editions) and not (a.fiction or b.fiction)
    revised_again = a.versions and not a.editions and not pair.same_year
    adapted_again = a.derivation and pair.both_paginated
    return bool(renumbered or revised_again or adapted_again)


def _is_far_longer(pair: _Pair) -> bool:
    a, b = pair.a, pair.b
    times = _TWICE if weights.SUBTITLE_UNSTATED in pair.findings else _SEVERAL_TIMES
    return pair.both_paginated and (a.pages[0] > times * b.pages[-1] or b.pages[0] > times * a.pages[-1])


def _were_issued_apart(pair: _Pair) -> bool:
    # A report that is issued again is often updated. A person's book of the same length is only reprinted.
    ours, theirs = pair.a.issued, pair.b.issued
    differ = ours.isdisjoint(theirs) and overlap([way for way, _ in ours], [way for way, _ in theirs])
    return differ and not (pair.by_a_person and weights.PAGINATION_AGREES in pair.findings)


def _only_one_is_a_story(pair: _Pair) -> bool:
    # A collection often takes the title of its first story.
    return not pair.pages_close and ("story" in pair.a.forms) != ("story" in pair.b.forms)


def _are_two_manuscripts(pair: _Pair) -> bool:
    return not pair.pages_close and pair.a.work.manuscript and pair.b.work.manuscript


def _are_original_art(pair: _Pair) -> bool:
    # An artist gives many pictures one title.
    return pair.a.is_original_art and pair.b.is_original_art


def _may_be_staged(pair: _Pair) -> bool:
    # A dramatisation keeps the novel's title and author.
    if pair.pages_close and pair.same_year:
        return False
    return _is_play_of(pair.a, pair.b) or _is_play_of(pair.b, pair.a)


def _only_one_is_a_companion(pair: _Pair) -> bool:
    # A summary or an index has the title of the report that it goes with.
    return not pair.pages_close and _only_one_subtitle(names_companion, pair)


def _subtitle_may_name_a_companion(pair: _Pair) -> bool:
    # A publisher issues a book and its workbook together, and only a subtitle tells them apart, in any language.
    issued_together = pair.same_year and weights.PUBLISHER_AGREES in pair.findings
    return issued_together and weights.SUBTITLE_UNSTATED in pair.findings and _is_much_longer(pair)


def _is_much_longer(pair: _Pair) -> bool:
    a, b = pair.a.pages, pair.b.pages
    return pair.both_paginated and (a[0] > _OTHER_SETTING * b[-1] or b[0] > _OTHER_SETTING * a[-1])


def _only_one_counts_works(pair: _Pair) -> bool:
    # "Four stories" holds more than the story that gives it its title.
    return pair.both_paginated and not pair.pages_close and _only_one_subtitle(counts_works, pair)


_SIGNS_OF_ANOTHER_TEXT = (
    (_may_be_another_edition, weights.EDITION_UNPROVEN),
    (_is_far_longer, weights.LENGTH_DIFFERS),
    (_were_issued_apart, weights.ISSUED_APART),
    (_only_one_is_a_story, weights.SINGLE_STORY),
    (_are_two_manuscripts, weights.UNIQUE_ITEM),
    (_are_original_art, weights.ORIGINAL_ART),
    (_may_be_staged, weights.MAYBE_STAGED),
    (_only_one_is_a_companion, weights.COMPANION),
    (_subtitle_may_name_a_companion, weights.COMPANION),
    (_only_one_counts_works, weights.COUNTED_WORKS),
)


def _signs_of_another_report(pair: _Pair) -> Iterator[Finding]:
    a, b, findings = pair.a, pair.b, pair.findings
    if a.series_numbers and b.series_numbers and a.series_numbers.isdisjoint(b.series_numbers):
        yield weights.SERIES_NUMBERS_DIFFER
    # A printer, a distributor and the issuing body each pass for the publisher, and a reproduction has its own date.
    same_text = weights.PAGINATION_AGREES in findings and not SAME_ISSUER.isdisjoint(findings)
    if a.work.years and b.work.years and not pair.same_year:
        same_text = same_text and weights.LONG_TITLE in findings and _is_reproduction(a, b)
        yield weights.REPRODUCED if same_text else weights.YEARS_DIFFER
    if pair.both_paginated and not pair.pages_close:
        yield weights.PAGINATION_DIFFERS
    if _publishers_differ(pair) and not same_text:
        yield weights.PUBLISHERS_DIFFER
    # Another carrier is a reason for a second record of one text.
    if _has_no_imprint(pair) and a.carriers == b.carriers:
        yield weights.NO_IMPRINT


def _publishers_differ(pair: _Pair) -> bool:
    return bool(pair.a.publishers and pair.b.publishers) and weights.PUBLISHER_AGREES not in pair.findings


def _has_no_imprint(pair: _Pair) -> bool:
    described = (
        pair.a.sizes & pair.b.sizes or pair.a.publishers or pair.b.publishers or pair.both_paginated or pair.a.scales
    )
    return not described and weights.SERIES_NUMBER_AGREES not in pair.findings


def _is_play_of(play: WorkFeatures, other: WorkFeatures) -> bool:
    return play.classed_as == "play" and other.classed_as != "play" and (other.fiction or bool(other.classed_as))


def _only_one_subtitle(says: Callable[[str], bool], pair: _Pair) -> bool:
    ours, theirs = (any(says(name.subtitle) for name in side.names if name.subtitle) for side in (pair.a, pair.b))
    return ours != theirs


def _is_reproduction(a: WorkFeatures, b: WorkFeatures) -> bool:
    """Return whether one may be the other on microform or online.

    That is never assumed for a title like "Annual report of ...", which may have the same length in two years.
    """
    recurring = any(is_generic(name.key.partition(" ")[0]) for name in a.names + b.names)
    return a.carriers.isdisjoint(b.carriers) and not recurring
