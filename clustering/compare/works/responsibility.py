"""Compares who made two Works: creators, translators, arrangers, performers and directors."""

from collections.abc import Collection, Iterator

from clustering.compare.works.features import WorkFeatures
from clustering.compare.works.people import Credit, Makers, credits_in_common
from clustering.compare.works.values import both_named, overlap
from clustering.findings import Finding
from clustering.records import Work
from clustering.text.folding import fold
from clustering.weights import works as weights


def compare_creators(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    """Yield the one finding about who is responsible for two Works, if their records say."""
    ours, theirs = a.makers, b.makers
    if any(one.is_same(other) for one in ours.creators for other in theirs.creators):
        yield weights.CREATOR_AGREES if ours.personal or theirs.personal else weights.BODY_AGREES
    elif credits_in_common(ours.creators, theirs.creators):
        yield weights.CREATOR_NAME_AGREES
    elif any(one.is_within(other) or other.is_within(one) for one in ours.creators for other in theirs.creators):
        # One cataloguer enters a report under a committee, and another under its subcommittee.
        yield weights.BODY_WITHIN
    elif ours.creators or theirs.creators:
        yield _compare_differing_main_entries(a, b)
    else:
        yield from _compare_added_entries(a, b)


def _compare_differing_main_entries(a: WorkFeatures, b: WorkFeatures) -> Finding:
    """Compare Works with different main entries. Rules for choosing one have changed, so it may be an added entry."""
    ours, theirs = a.makers, b.makers
    credited = [_is_credited(ours, theirs, b.work), _is_credited(theirs, ours, a.work)]
    both = bool(ours.creators and theirs.creators)
    if ours.personal and theirs.personal:
        # An adapter credits the author, but only co-authors credit each other.
        return weights.CREATOR_CREDITED if all(credited) else weights.DIFFERENT_CREATOR
    if any(credited):
        return weights.CREATOR_CREDITED if (ours.personal or theirs.personal) and not both else weights.BODY_AGREES
    return weights.DIFFERENT_BODY if both else weights.CREATOR_UNSTATED


def _compare_added_entries(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    """Compare Works that are entered under title, by their editors and issuing bodies."""
    ours, theirs = a.makers.others, b.makers.others
    if common := credits_in_common(ours, theirs):
        all_agree = len(common) == len(ours) and len(credits_in_common(theirs, ours)) == len(theirs)
        yield weights.CONTRIBUTORS_AGREE if all_agree else weights.CONTRIBUTOR_SHARED
    elif overlap(list(map(fold, a.work.statements)), list(map(fold, b.work.statements))):
        yield weights.CONTRIBUTORS_AGREE


def _is_credited(ours: Makers, theirs: Makers, work: Work) -> bool:
    """Return whether the other Work has this one's creator as an added entry, or in its statement."""
    if credits_in_common(ours.creators, theirs.others):
        return True
    opening = [] if theirs.creators else [fold(statement.split(";")[0]) for statement in work.statements]
    return any(creator.is_named_in(statement) for creator in ours.creators for statement in opening)


def compare_translators(a: Makers, b: Makers, needs_proof: bool, same_typesetting: bool) -> Iterator[Finding]:
    """Yield the finding about translators. With `needs_proof`, not knowing them counts against the pair.

    `same_typesetting` means that a number, or the pagination and imprint, show the two to be printed from one text.
    """
    if a.translators and b.translators:
        ours, theirs = credits_in_common(a.translators, b.translators), credits_in_common(b.translators, a.translators)
        if not ours:
            yield weights.DIFFERENT_TRANSLATOR.about(both_named(_surnames(a.translators), _surnames(b.translators)))
        # One record of a publication may name fewer of its translators than another does.
        elif (any if same_typesetting else all)([len(ours) == len(a.translators), len(theirs) == len(b.translators)]):
            yield weights.TRANSLATOR_AGREES
        else:
            yield weights.TRANSLATORS_OVERLAP
    elif credits_in_common(a.translators, b.others) or credits_in_common(b.translators, a.others):
        yield weights.TRANSLATOR_AGREES
    elif needs_proof:
        yield weights.TRANSLATOR_UNKNOWN


def have_other_added_persons(a: Makers, b: Makers) -> bool:
    """Whether each adds persons, and none is in both. Without a role, they may well be two translators."""
    ours, theirs = ([credit for credit in side.others if not credit.corporate] for side in (a, b))
    return bool(ours and theirs) and not credits_in_common(ours, theirs)


def compare_arrangers(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    """Yield the findings about two scores. Each arrangement, and each scoring, is an expression of its own."""
    if a.scorings and b.scorings and a.scorings.isdisjoint(b.scorings):
        yield weights.DIFFERENT_SCORING
    if a.arrangers and b.arrangers:
        if a.arrangers.isdisjoint(b.arrangers):
            yield weights.DIFFERENT_ARRANGER
    elif arrangers := a.arrangers or b.arrangers:
        silent = b if a.arrangers else a
        if not any(credit.surname in arrangers for credit in silent.makers.others):
            yield weights.ARRANGER_UNKNOWN


def compare_performers(a: Makers, b: Makers, same_issue: bool) -> Iterator[Finding]:
    """Yield the finding about two recordings' performers or, for films, their directors.

    `same_issue` means that they share a standard number, or a publisher and a year.
    """
    if a.directors and b.directors:
        yield weights.DIRECTOR_AGREES if credits_in_common(a.directors, b.directors) else weights.DIFFERENT_DIRECTOR
        return
    ours, theirs = (
        credits_in_common(a.performers, b.performers + b.directors),
        credits_in_common(b.performers, a.performers + a.directors),
    )
    complete = [len(ours) == len(a.performers) > 0, len(theirs) == len(b.performers) > 0]
    if a.performers and b.performers and not (ours or theirs):
        yield weights.DIFFERENT_PERFORMERS
    elif all(complete) or (any(complete) and min(len(ours), len(theirs)) > 1):
        yield weights.PERFORMERS_AGREE
    elif not same_issue:
        yield weights.PERFORMERS_OVERLAP if ours or theirs else weights.PERFORMANCE_UNKNOWN


def _surnames(credits: Collection[Credit]) -> list[str]:
    return sorted({credit.surname.title() for credit in credits})
