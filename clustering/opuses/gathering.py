"""Forms the Opuses: a person's works by their names, all others by comparison."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from clustering.compare.works.title_counts import TitleStatistics
from clustering.engine.merging import cluster
from clustering.findings import Comparison, Thresholds
from clustering.opuses.evidence import TEXT, OpusEvidence, read_opus_evidence
from clustering.opuses.joint import JointRules
from clustering.opuses.naming import Group, Opus, name_opus
from clustering.opuses.oeuvre import Oeuvre, is_series, split_by_contents, split_by_subtitle
from clustering.records import Work
from clustering.text.folding import fold
from clustering.text.titles import numbers_in
from clustering.weights import works as weights


def gather(works: Sequence[Work], thresholds: Thresholds, survey: TitleStatistics, alone: bool = False) -> list[Opus]:
    """The groups of two or more among these pooled Works, Hubs and stubs, in the order of their first members.

    `alone` adds the Opus of each single one that could be sought in an authority file.
    """
    claims = [claim for position, work in enumerate(works) if (claim := read_opus_evidence(position, work))]
    claims = _with_company(claims)
    by_person: defaultdict[str, list[OpusEvidence]] = defaultdict(list)
    rest: list[OpusEvidence] = []
    for claim in claims:
        (by_person[person] if (person := _person(claim)) else rest).append(claim)
    credited = {
        credit.agent for claim in rest if not claim.found.makers.creators for credit in claim.found.makers.others
    }
    oeuvres = {
        person: Oeuvre(own, survey) for person, own in by_person.items() if alone or len(own) > 1 or person in credited
    }
    joint: list[OpusEvidence] = []
    for claim in rest:
        (by_person[person] if (person := _credited_author(claim, oeuvres)) else joint).append(claim)
    groups = [group for person, oeuvre in oeuvres.items() for group in _creations(by_person[person], oeuvre)]
    groups += _joint_creations([claim for claim in joint if claim.described], thresholds)
    _add_citations(groups, [claim for claim in joint if not claim.described])
    opuses = (name_opus(group) for group in groups if len(group.claims) > 1 or (alone and group.citable))
    return sorted((opus for opus in opuses if len(opus.members) > 1 or opus.hub is None), key=lambda opus: opus.members)


def opus_keys(work: Work) -> Iterator[str]:
    """Works that no chain of these keys connects never share an Opus, so they can be gathered apart."""
    if not (claim := read_opus_evidence(0, work)):
        return
    yield from (f"cited {token} {title.name}" for token in work.records for title in claim.stated)
    if person := _person(claim):
        yield f"by {person}"
        return
    yield from (f"titled {key}" for key in (*_keys(claim), *(title.name for title in claim.stated)))
    if _may_credit_an_author(claim):
        yield from (f"by {credit.agent}" for credit in claim.found.makers.others if not credit.corporate)


def _with_company(claims: Sequence[OpusEvidence]) -> list[OpusEvidence]:
    """Without a person, a stated title or a namesake, a Work can join nothing, and most reports have none of them."""
    borne = Counter(key for claim in claims for key in {*_keys(claim), *(title.name for title in claim.stated)})
    return [
        claim
        for claim in claims
        if claim.stated
        or not all(contributor.corporate for contributor in claim.work.contributors)
        or any(borne[key] > 1 for key in _keys(claim))
    ]


def _keys(claim: OpusEvidence) -> Iterator[str]:
    return (key for name in claim.names for key in (name.main, name.whole))


def _person(claim: OpusEvidence) -> str:
    """The person under whose name alone the creation is known. A film or an adaptation has none."""
    makers = claim.found.makers
    if claim.medium == "film" or claim.found.derivation:
        return ""
    named = makers.creators if makers.creators or claim.described else makers.others
    return min((credit.agent for credit in named if not credit.corporate), default="")


def _credited_author(claim: OpusEvidence, oeuvres: dict[str, Oeuvre]) -> str:
    """For a record without a main entry, the one added entry who wrote a work of this title."""
    if not _may_credit_an_author(claim):
        return ""
    # A programme or a guide traces the author too, and says in its subtitle what it is.
    if not claim.stated and any(name.subtitle for name in claim.names) and not _states_an_author(claim):
        return ""
    authors = {
        credit.agent
        for credit in claim.found.makers.others
        if (oeuvre := oeuvres.get(credit.agent)) and oeuvre.knows(oeuvre.name_of(claim))
    }
    return authors.pop() if len(authors) == 1 else ""


def _may_credit_an_author(claim: OpusEvidence) -> bool:
    return claim.medium == TEXT and not claim.found.derivation and not claim.found.makers.creators


def _states_an_author(claim: OpusEvidence) -> bool:
    openings = [fold(statement.split(";")[0]) for statement in claim.work.statements]
    return any(credit.is_named_in(opening) for credit in claim.found.makers.others for opening in openings)


def _creations(claims: Sequence[OpusEvidence], oeuvre: Oeuvre) -> Iterator[Group]:
    named: defaultdict[str, list[OpusEvidence]] = defaultdict(list)
    for claim in claims:
        named[oeuvre.name_of(claim)].append(claim)
    named.pop("", None)
    for name, namesakes in named.items():
        for usual, part in _by_medium_and_form(namesakes):
            established = oeuvre.is_established(name) and not is_series(part)
            title = weights.SAME_UNIFORM_TITLE if established else weights.SAME_TITLE
            why = Comparison.of([title, weights.CREATOR_AGREES])
            groups = [part] if established or len(part) == 1 else split_by_subtitle(part)
            groups = [same for group in groups for same in split_by_contents(group)]
            for group in groups:
                yield Group(group, name, why, usual and len(groups) == 1 and oeuvre.is_access_point(name, group))


def _by_medium_and_form(claims: Sequence[OpusEvidence]) -> Iterable[tuple[bool, list[OpusEvidence]]]:
    """An author's play is not the novel that it stages. What does not say which it is goes with the usual one."""
    if len(claims) == 1:
        return [("story" not in claims[0].found.forms, list(claims))]
    media = Counter(claim.medium for claim in claims if claim.medium)
    usual_medium = TEXT if TEXT in media else min(media, key=lambda medium: (-media[medium], medium), default="")
    forms = [min(claim.found.forms, default="") or claim.found.classed_as for claim in claims]
    usual_form = max(("novel", "play"), key=forms.count)
    parts: defaultdict[tuple[str, str], list[OpusEvidence]] = defaultdict(list)
    for claim, form in zip(claims, forms, strict=True):
        parts[claim.medium or usual_medium, form or usual_form].append(claim)
    return [(key == (usual_medium, usual_form), part) for key, part in parts.items()]


def _joint_creations(claims: Sequence[OpusEvidence], thresholds: Thresholds) -> Iterator[Group]:
    clustering = cluster([claim.work for claim in claims], JointRules(thresholds))
    named = Comparison.of([weights.SAME_UNIFORM_TITLE, weights.ENTERED_UNDER_TITLE])
    reasons = {member: join.comparison for join in clustering.joins for member in (join.left, join.right)}
    for found in clustering.clusters:
        members = [claims[member] for member in found.members]
        names = [title.name for claim in members for title in claim.stated]
        name = max(sorted(set(names)), key=names.count, default="")
        citable = bool(name) and any(_has_access_point(claim, name) for claim in members)
        yield Group(members, name, reasons.get(found.members[0], named), citable)


def _has_access_point(claim: OpusEvidence, name: str) -> bool:
    """Unqualified, the uniform title of a film or an adaptation may be that of the book."""
    derived = claim.medium == "film" or claim.found.derivation
    if any(own.parts for own in claim.names) and not numbers_in(name):
        return False
    return any(title.name == name and (title.qualifier or not derived) for title in claim.found.uniform)


def _add_citations(groups: Sequence[Group], citations: Iterable[OpusEvidence]) -> None:
    """A Hub or stub that names no person goes with the one creation whose own records give it as their title."""
    homes: defaultdict[tuple[str, str], set[int]] = defaultdict(set)
    for number, group in enumerate(groups):
        for claim in group.claims:
            for title in claim.stated if claim.described else ():
                for token in claim.work.records:
                    homes[token, title.name].add(number)
    for claim in citations:
        keys = ((token, title.name) for token in claim.work.records for title in claim.stated)
        if len(numbers := {number for key in keys for number in homes.get(key, ())}) == 1:
            groups[numbers.pop()].claims.append(claim)
