"""Compares who made two Works: creators, translators, arrangers, performers and directors."""

from collections.abc import Collection, Iterator

from clustering.compare.works.features import WorkFeatures
from clustering.compare.works.people import Credit, Makers, shared
from clustering.compare.works.values import both_named, meet
from clustering.findings import Finding
from clustering.records import Work
from clustering.text.folding import fold
from clustering.weights import works as weights


def compare_creators(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
    ours, theirs = a.makers, b.makers
    personal = ours.personal or theirs.personal
    if any(one.is_same(other) for one in ours.creators for other in theirs.creators):
        yield weights.CREATOR_AGREES if personal else weights.BODY_AGREES
    elif shared(ours.creators, theirs.creators):
        yield weights.CREATOR_NAME_AGREES
    elif any(one.is_within(other) or other.is_within(one) for one in ours.creators for other in theirs.creators):
        yield weights.BODY_WITHIN
    elif ours.creators or theirs.creators:
        credited = [_is_credited(ours, theirs, b.work), _is_credited(theirs, ours, a.work)]
        both = bool(ours.creators and theirs.creators)
        if ours.personal and theirs.personal:
            # An adapter credits the author, but only co-authors credit each other.
            yield weights.CREATOR_CREDITED if all(credited) else weights.DIFFERENT_CREATOR
        elif any(credited):
            yield weights.CREATOR_CREDITED if personal and not both else weights.BODY_AGREES
        else:
            yield weights.DIFFERENT_BODY if both else weights.CREATOR_UNSTATED
    elif common := shared(ours.others, theirs.others):
        alike = len(common) == len(ours.others) and len(shared(theirs.others, ours.others)) == len(theirs.others)
        yield weights.CONTRIBUTORS_AGREE if alike else weights.CONTRIBUTOR_SHARED
    elif meet(list(map(fold, a.work.statements)), list(map(fold, b.work.statements))):
        yield weights.CONTRIBUTORS_AGREE


def _is_credited(makers: Makers, others: Makers, work: Work) -> bool:
    if shared(makers.creators, others.others):
        return True
    opening = [] if others.creators else [fold(statement.split(";")[0]) for statement in work.statements]
    return any(creator.is_named_in(statement) for creator in makers.creators for statement in opening)


def compare_translators(a: Makers, b: Makers, needs_proof: bool, same_setting: bool) -> Iterator[Finding]:
    if a.translators and b.translators:
        ours, theirs = shared(a.translators, b.translators), shared(b.translators, a.translators)
        if not ours:
            yield weights.DIFFERENT_TRANSLATOR.about(both_named(_surnames(a.translators), _surnames(b.translators)))
        # One record of a publication may name fewer of its translators than another does.
        elif (any if same_setting else all)([len(ours) == len(a.translators), len(theirs) == len(b.translators)]):
            yield weights.TRANSLATOR_AGREES
        else:
            yield weights.TRANSLATORS_OVERLAP
    elif shared(a.translators, b.others) or shared(b.translators, a.others):
        yield weights.TRANSLATOR_AGREES
    elif needs_proof:
        yield weights.TRANSLATOR_UNKNOWN


def have_other_helpers(a: Makers, b: Makers) -> bool:
    """Whether each adds persons, and none is in both. Without a role, they may well be two translators."""
    ours, theirs = ([credit for credit in side.others if not credit.corporate] for side in (a, b))
    return bool(ours and theirs) and not shared(ours, theirs)


def compare_arrangers(a: WorkFeatures, b: WorkFeatures) -> Iterator[Finding]:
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
    if a.directors and b.directors:
        yield weights.DIRECTOR_AGREES if shared(a.directors, b.directors) else weights.DIFFERENT_DIRECTOR
        return
    ours, theirs = shared(a.performers, b.performers + b.directors), shared(b.performers, a.performers + a.directors)
    complete = [len(ours) == len(a.performers) > 0, len(theirs) == len(b.performers) > 0]
    if a.performers and b.performers and not (ours or theirs):
        yield weights.DIFFERENT_PERFORMERS
    elif all(complete) or (any(complete) and min(len(ours), len(theirs)) > 1):
        yield weights.PERFORMERS_AGREE
    elif not same_issue:
        yield weights.PERFORMERS_OVERLAP if ours or theirs else weights.PERFORMANCE_UNKNOWN


def _surnames(credits: Collection[Credit]) -> list[str]:
    return sorted({credit.surname.title() for credit in credits})
