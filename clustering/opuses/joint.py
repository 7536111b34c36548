"""Rules for creations that no one person's name identifies: films, adaptations, and anonymous or corporate works."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from clustering.caching import cached_by_identity
from clustering.compare.works.features import WorkFeatures
from clustering.compare.works.names import names_conflict
from clustering.compare.works.people import Credit, shared
from clustering.findings import Comparison, Finding, Thresholds
from clustering.opuses.evidence import OpusEvidence, read_opus_evidence
from clustering.records import Work
from clustering.weights import works as weights

_LEGAL_FORMS = ("treaties ", "laws ")


@dataclass(frozen=True, slots=True)
class JointRules:
    """Compares Works that records describe."""

    thresholds: Thresholds

    def compare(self, a: Work, b: Work) -> Comparison:
        return Comparison.of(_findings(_claim(a), _claim(b)))

    def blocks(self, record: Work) -> Iterator[str]:
        claim = _claim(record)
        yield from (title.name for title in claim.stated)
        yield from (key for name in claim.names for key in (name.main, name.whole))

    def narrower_blocks(self, record: Work) -> Iterator[str]:
        claim = _claim(record)
        yield from (title.name for title in claim.stated)
        yield from (name.whole for name in claim.names if name.subtitle)
        yield from (credit.surname for credit in claim.found.makers.directors)

    def sort_key(self, record: Work) -> str:
        claim = _claim(record)
        return f"{claim.medium} {[name.whole for name in claim.names]} {claim.found.languages} {claim.found.editions}"

    def collapse_key(self, record: Work) -> Hashable | None:
        return None


def _read(work: Work) -> OpusEvidence:
    claim = read_opus_evidence(0, work)
    assert claim is not None, "every described Work makes a claim"
    return claim


_claim = cached_by_identity(_read, 50_000)


def _findings(a: OpusEvidence, b: OpusEvidence) -> Iterator[Finding]:
    ours, theirs = {title.name for title in a.stated}, {title.name for title in b.stated}
    if veto := next(_vetoes(a, b), None):
        yield veto
    elif ours & theirs:
        yield weights.SAME_UNIFORM_TITLE
        qualified = any(title.qualifier for title in a.stated if title.name in theirs)
        yield from _makers(a, b, named=qualified or (a.medium != "film" and not a.found.derivation))
    elif conflict := names_conflict(a.names, b.names):
        yield conflict
    elif ours & _titles(b) or theirs & _titles(a):
        yield weights.SAME_UNIFORM_TITLE
        yield from _makers(a, b)
    elif _titles(a) & _titles(b) and (a.medium == "film" or a.found.derivation or _other_expression(a, b)):
        yield weights.SAME_TITLE
        yield from _makers(a, b)


def _vetoes(a: OpusEvidence, b: OpusEvidence) -> Iterator[Finding]:
    if a.medium != b.medium:
        yield weights.DIFFERENT_CONTENT
    if bool(a.found.derivation) != bool(b.found.derivation):
        yield weights.DERIVED
    ours, theirs = a.found.makers, b.found.makers
    if ours.directors and theirs.directors and not shared(ours.directors, theirs.directors):
        yield weights.DIFFERENT_DIRECTOR
    qualifiers = [{title.qualifier for title in claim.stated if title.qualifier} for claim in (a, b)]
    if all(qualifiers) and qualifiers[0] != qualifiers[1] and a.medium != "film":
        yield weights.DIFFERENT_QUALIFIER
    # Every treaty of one day has the same uniform title, and so has every law that has no name.
    legal = any(title.key.startswith(_LEGAL_FORMS) for title in a.stated if title in b.stated)
    if legal and a.found.languages == b.found.languages and _titles(a).isdisjoint(_titles(b)):
        yield weights.DIFFERENT_SUBTITLE
    parts = [{number for name in claim.names for number in name.parts} for claim in (a, b)]
    if parts[0] != parts[1]:
        yield weights.DIFFERENT_NUMBERS


def _titles(claim: OpusEvidence) -> set[str]:
    """A body gives one title proper to many reports, so there the subtitle counts too."""
    loose = claim.medium == "film" or claim.found.derivation
    return {name.main if loose else name.whole for name in claim.names}


def _other_expression(a: OpusEvidence, b: OpusEvidence) -> bool:
    """Without a sign of revision or translation, two reports of one title are more likely two years' reports."""
    ours, theirs = a.found, b.found
    return (
        (ours.editions, ours.versions) != (theirs.editions, theirs.versions)
        or ours.content != theirs.content
        or ours.translated != theirs.translated
    )


def _makers(a: OpusEvidence, b: OpusEvidence, named: bool = False) -> Iterator[Finding]:
    """`named` means that a cataloguer's access point already tells this creation from its namesakes."""
    ours, theirs = a.found.makers, b.found.makers
    if a.medium == "film" or a.found.derivation:
        # Every version credits the author of the book, so one name in common is no evidence.
        common = shared(_persons(a.found), _persons(b.found))
        if named or shared(ours.directors, theirs.directors) or len({credit.surname for credit in common}) > 1:
            yield weights.SAME_MAKERS
    elif ours.creators and theirs.creators:
        yield weights.CREATOR_AGREES if shared(ours.creators, theirs.creators) else weights.DIFFERENT_CREATOR
    elif shared(ours.creators + ours.others, theirs.creators + theirs.others):
        yield weights.SAME_MAKERS
    elif named and all(claim.found.uniform and not claim.found.makers.creators for claim in (a, b)):
        yield weights.ENTERED_UNDER_TITLE


def _persons(found: WorkFeatures) -> list[Credit]:
    makers = found.makers
    return [credit for credit in makers.creators + makers.others if not credit.corporate]
