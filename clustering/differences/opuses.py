"""The differences between Works that also keep them out of one Opus."""

from dataclasses import replace

from clustering.compare.works.expressions import compare_publications
from clustering.compare.works.features import PERFORMED, work_features
from clustering.differences import work_values as values
from clustering.differences import works
from clustering.differences.check import Difference, ElementRule, Test, unexplained
from clustering.differences.tokens import tokens
from clustering.findings import Comparison
from clustering.records import Work
from clustering.text.scripts import is_in_other_script
from clustering.text.word_lists import word_list

_WORDS_OF_A_SETS_TITLE = 4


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


def _with(rule: ElementRule, *explanations: Test) -> ElementRule:
    return replace(rule, explanations=(*explanations, *rule.explanations))


OPUS_ELEMENTS = (
    *works.OF_THE_CREATION,
    _with(works.EVENT_DATE, _is_performed),
    _with(works.KEY, _in_other_languages, _share_a_uniform_title),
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
    return any(unexplained(OPUS_ELEMENTS, a, b, Comparison.of(compare_publications(a, b))))
