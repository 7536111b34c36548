"""The differences between Works that also keep them out of one Opus."""

from dataclasses import replace

from clustering.compare.works.expressions import compare_publications
from clustering.compare.works.features import PERFORMED, WorkFeatures, work_features
from clustering.differences import work_values as values
from clustering.differences import works
from clustering.differences.check import Difference, ElementRule, Test, unexplained
from clustering.differences.tokens import figures, tokens
from clustering.findings import Comparison
from clustering.records import Work
from clustering.text.music import parse_music_title
from clustering.text.scripts import is_in_other_script
from clustering.text.titles import title_key
from clustering.text.word_lists import word_list
from clustering.weights.differences import PERIOD

_WORDS_OF_A_SETS_TITLE = 4
_WORDS_OF_A_TOPIC = 3
_PAGES_OF_A_BRIEF = 20


def _is_performed(difference: Difference) -> bool:
    """Each recording is an expression of one creation."""
    return any(work_features(work).content in PERFORMED for work in difference[:2])


def _in_other_languages(difference: Difference) -> bool:
    """Each translation has its own words for everything."""
    ours, theirs = map(work_features, difference[:2])
    return ours.languages != theirs.languages or ours.translated or theirs.translated


def _share_a_uniform_title(difference: Difference) -> bool:
    """A cataloguer has said that the two titles name one creation."""
    ours, theirs = (
        {title.name for title in work_features(work).uniform if not title.collective} for work in difference[:2]
    )
    return not ours.isdisjoint(theirs) and not _name_parts_of_a_set(difference)


def _name_parts_of_a_set(difference: Difference) -> bool:
    """A body's titles that repeat one long phrase name the areas or topics of a set, whose uniform title they bear."""
    ours, theirs = (set(tokens(text)) for text in difference[2:4])
    personal = any(work_features(work).makers.personal for work in difference[:2])
    return not personal and len(ours & theirs) >= _WORDS_OF_A_SETS_TITLE


def _has_another_title_proper(difference: Difference) -> bool:
    """The two were gathered under an original title, so their own were expected to differ."""
    ours, theirs = ({name.main for name in work_features(work).names} for work in difference[:2])
    return ours.isdisjoint(theirs) and not _name_parts_of_a_set(difference)


def _is_only_fuller(difference: Difference) -> bool:
    return values.titles_are_compatible(difference.ours, difference.theirs)


def _is_a_novels_subtitle(difference: Difference) -> bool:
    """Publishers give a novel what subtitle they please."""
    return not is_in_other_script(difference.ours) and any(work_features(work).fiction for work in difference[:2])


def _is_no_companion(difference: Difference) -> bool:
    """A named edition is an expression of the creation. A workbook or an index is a creation of its own."""
    return all(word_list("companion_words").isdisjoint(values.edition_words(text)) for text in difference[2:4])


def _dates_an_expression(difference: Difference) -> bool:
    """A single year is often that of the translation or the recording. A span of years is what a work covers."""
    years = all(len(figures(text)) == 1 for text in difference[2:4])
    personal = all(work_features(work).makers.personal for work in difference[:2])
    return years and personal and (_in_other_languages(difference) or _is_performed(difference))


def _is_one_key(difference: Difference) -> bool:
    """Each language has its own names for the keys."""
    return bool(parse_music_title(difference.ours).keys & parse_music_title(difference.theirs).keys)


def _with(rule: ElementRule, *explanations: Test) -> ElementRule:
    return replace(rule, explanations=(*explanations, *rule.explanations))


OPUS_ELEMENTS = (
    *(_with(rule, _dates_an_expression) if rule.finding is PERIOD else rule for rule in works.OF_THE_CREATION),
    _with(works.EVENT_DATE, _is_performed),
    _with(works.KEY, _is_one_key, _in_other_languages, _share_a_uniform_title),
    _with(works.SERIES, _in_other_languages, _share_a_uniform_title),
    _with(works.EDITION, _is_no_companion),
    _with(
        works.TITLE,
        _in_other_languages,
        _share_a_uniform_title,
        _has_another_title_proper,
        _is_only_fuller,
        _is_a_novels_subtitle,
    ),
)


def are_other_creations(a: Work, b: Work) -> bool:
    """Return whether two Works differ, for no known reason, in something that bears on their Opus."""
    publications = Comparison.of(compare_publications(a, b))
    return any(unexplained(OPUS_ELEMENTS, a, b, publications)) or _are_other_reports(a, b)


def _are_other_reports(a: Work, b: Work) -> bool:
    """Return whether two texts share only a title that names their topic, as one analyst's reports on a country do."""
    ours, theirs = work_features(a), work_features(b)
    if not (titles := _bare_titles_in_common(ours, theirs)) or _may_be_one_text(ours, theirs):
        return False
    brief = all(0 < max(each.pages, default=0) <= _PAGES_OF_A_BRIEF for each in (ours, theirs))
    if not (brief or _subdivide_by(titles, a, b)):
        return False
    topics = [set(map(title_key, work.subjects)) - titles for work in (a, b)]
    if not all(topics):
        return ours.pages != theirs.pages and a.years != b.years
    # Two libraries give one book rather different headings. Two short reports share only a broad one.
    return topics[0].isdisjoint(topics[1]) or (brief and topics[0] != topics[1] and ours.pages != theirs.pages)


def _bare_titles_in_common(ours: WorkFeatures, theirs: WorkFeatures) -> set[str]:
    """Return the short titles proper of both, unless they also share a subtitle."""
    if any({name.subtitle for name in ours.names} & {name.subtitle for name in theirs.names}):
        return set()
    keys = {name.key for name in ours.names} & {name.key for name in theirs.names}
    return {key for key in keys if len(key.split()) <= _WORDS_OF_A_TOPIC}


def _may_be_one_text(ours: WorkFeatures, theirs: WorkFeatures) -> bool:
    """Return whether either is a novel or another expression, or a number or a uniform title ties them."""
    other_expression = any(each.fiction or each.work.editions or each.content != "txt" for each in (ours, theirs))
    tied = set(ours.numbers) & set(theirs.numbers) or {title.name for title in ours.uniform} & {
        title.name for title in theirs.uniform
    }
    return other_expression or ours.languages != theirs.languages or bool(tied)


def _subdivide_by(titles: set[str], *described: Work) -> bool:
    """Return whether a title is a subdivision of their subject headings, as a place is."""
    return any(
        title_key(part) in titles for work in described for text in work.subjects for part in text.split("--")[1:]
    )
