"""Compares the works that no one person's name identifies, for Opuses: films, adaptations, anonymous and corporate
works.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from clustering.caching import cached_by_identity
from clustering.compare.works.features import WorkFeatures
from clustering.compare.works.people import Credit, credits_in_common
from clustering.compare.works.titles import titles_conflict
from clustering.findings import Comparison, Finding, Thresholds
from clustering.opuses.evidence import OpusEvidence, read_opus_evidence
from clustering.records import Work
from clustering.weights import works as weights

_LEGAL_FORMS = ("treaties ", "laws ")


@dataclass(frozen=True, slots=True)
class JointRules:
    """The rules of the Opus level. They compare only Works that records describe."""

    thresholds: Thresholds

    def compare(self, a: Work, b: Work) -> Comparison:
        return Comparison.of(_findings(_evidence(a), _evidence(b)))

    def blocks(self, record: Work) -> Iterator[str]:
        evidence = _evidence(record)
        yield from (title.name for title in evidence.stated)
        yield from (key for name in evidence.names for key in (name.main, name.whole))
        yield from evidence.release_titles

    def narrower_blocks(self, record: Work) -> Iterator[str]:
        evidence = _evidence(record)
        yield from (title.name for title in evidence.stated)
        yield from (name.whole for name in evidence.names if name.subtitle)
        yield from (credit.surname for credit in evidence.features.makers.directors)

    def sort_key(self, record: Work) -> str:
        evidence = _evidence(record)
        titles, features = [name.whole for name in evidence.names], evidence.features
        return f"{evidence.medium} {titles} {features.languages} {features.editions}"

    def collapse_key(self, record: Work) -> Hashable | None:
        return None


def _read(work: Work) -> OpusEvidence:
    evidence = read_opus_evidence(0, work)
    assert evidence is not None, "every described Work has evidence"
    return evidence


_evidence = cached_by_identity(_read, 50_000)


def _findings(a: OpusEvidence, b: OpusEvidence) -> Iterator[Finding]:
    ours, theirs = {title.name for title in a.stated}, {title.name for title in b.stated}
    if veto := next(_vetoes(a, b), None):
        yield veto
    elif ours & theirs:
        yield weights.SAME_UNIFORM_TITLE
        qualified = any(title.qualifier for title in a.stated if title.name in theirs)
        yield from _makers(a, b, named=qualified or (a.medium != "film" and not a.features.derivation))
    elif conflict := titles_conflict(a.names, b.names):
        yield conflict
    # A translation's uniform title is the original's own title.
    elif ours & _titles(b) or theirs & _titles(a):
        yield weights.SAME_UNIFORM_TITLE
        yield from _makers(a, b)
    elif _share_a_title(a, b):
        yield weights.SAME_TITLE
        yield from _makers(a, b)


def _share_a_title(a: OpusEvidence, b: OpusEvidence) -> bool:
    """Return whether the two have one title, and some sign that they are versions of one creation."""
    if a.release_titles & _titles(b) or b.release_titles & _titles(a):
        return a.features.languages != b.features.languages
    return bool(_titles(a) & _titles(b) and (a.medium == "film" or a.features.derivation or _other_expression(a, b)))


def _vetoes(a: OpusEvidence, b: OpusEvidence) -> Iterator[Finding]:
    # A film, an adaptation and a remake are each a creation of their own.
    if a.medium != b.medium:
        yield weights.DIFFERENT_CONTENT
    if bool(a.features.derivation) != bool(b.features.derivation):
        yield weights.DERIVED
    ours, theirs = a.features.makers, b.features.makers
    if ours.directors and theirs.directors and not credits_in_common(ours.directors, theirs.directors):
        yield weights.DIFFERENT_DIRECTOR
    yield from _title_vetoes(a, b)


def _title_vetoes(a: OpusEvidence, b: OpusEvidence) -> Iterator[Finding]:
    # A qualifier tells namesakes apart, but those of films are worded in too many ways.
    qualifiers = [{title.qualifier for title in evidence.stated if title.qualifier} for evidence in (a, b)]
    if all(qualifiers) and qualifiers[0] != qualifiers[1] and a.medium != "film":
        yield weights.DIFFERENT_QUALIFIER
    # Every treaty of one day has the same uniform title, and so has every law that has no name.
    legal = any(title.key.startswith(_LEGAL_FORMS) for title in a.stated if title in b.stated)
    if legal and a.features.languages == b.features.languages and _titles(a).isdisjoint(_titles(b)):
        yield weights.DIFFERENT_SUBTITLE
    parts = [{number for name in evidence.names for number in name.parts} for evidence in (a, b)]
    if parts[0] != parts[1]:
        yield weights.DIFFERENT_NUMBERS


def _titles(evidence: OpusEvidence) -> set[str]:
    """Return the keys of a Work's own titles.

    A body gives one title proper to many reports, so there the subtitle counts too.
    """
    loose = evidence.medium == "film" or evidence.features.derivation
    return {name.main if loose else name.whole for name in evidence.names}


def _other_expression(a: OpusEvidence, b: OpusEvidence) -> bool:
    """Return whether one is a revision or a translation, and the other is not.

    Without a sign of revision or translation, two reports of one title are more likely two years' reports.
    """
    ours, theirs = a.features, b.features
    return (
        (ours.editions, ours.versions) != (theirs.editions, theirs.versions)
        or ours.content != theirs.content
        or ours.translated != theirs.translated
    )


def _makers(a: OpusEvidence, b: OpusEvidence, named: bool = False) -> Iterator[Finding]:
    """Yield the finding about who made the two.

    `named` means that a cataloguer's access point already tells this creation from its namesakes.
    """
    ours, theirs = a.features.makers, b.features.makers
    if a.medium == "film" or a.features.derivation:
        # Every version credits the author of the book, so one name in common is no evidence.
        common = credits_in_common(_persons(a.features), _persons(b.features))
        if (
            named
            or credits_in_common(ours.directors, theirs.directors)
            or len({credit.surname for credit in common}) > 1
        ):
            yield weights.SAME_MAKERS
    elif ours.creators and theirs.creators:
        yield weights.CREATOR_AGREES if credits_in_common(ours.creators, theirs.creators) else weights.DIFFERENT_CREATOR
    elif credits_in_common(ours.creators + ours.others, theirs.creators + theirs.others):
        yield weights.SAME_MAKERS
    elif named and all(evidence.features.uniform and not evidence.features.makers.creators for evidence in (a, b)):
        yield weights.ENTERED_UNDER_TITLE


def _persons(features: WorkFeatures) -> list[Credit]:
    makers = features.makers
    return [credit for credit in makers.creators + makers.others if not credit.corporate]
