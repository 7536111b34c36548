"""Gathers Works into Opuses: a person's works by their titles, and all others by comparing pairs."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from clustering.compare.works.title_counts import TitleStatistics
from clustering.engine.clusters import Constraints
from clustering.engine.merging import cluster
from clustering.findings import Comparison, Thresholds
from clustering.levels import Rules
from clustering.opuses.author_works import AuthorWorks, is_series, split_by_contents, split_by_subtitle
from clustering.opuses.deciding import obey, open_doubts
from clustering.opuses.evidence import TEXT, OpusEvidence, read_opus_evidence
from clustering.opuses.joining import Link, join_groups
from clustering.opuses.music import Repertoire
from clustering.opuses.naming import Opus, WorkGroup, name_opus
from clustering.opuses.splitting import split_by_differences
from clustering.opuses.translations import Translations
from clustering.records import Work
from clustering.text.folding import fold
from clustering.text.titles import numbers_in
from clustering.weights import works as weights

_UNDECIDED = Constraints()


class Gathering(NamedTuple):
    """The Opuses among some Works, and the doubts about them."""

    opuses: list[Opus]
    """In the order of their first members."""
    doubts: list[Link]
    """Two Works or Hubs that may share an Opus, and that a person should look at."""


def gather(
    works: Sequence[Work],
    rules: Rules[Work],
    statistics: TitleStatistics,
    singles: bool = False,
    decided: Constraints = _UNDECIDED,
) -> Gathering:
    """Return the groups of two or more among these pooled Works, Hubs and stubs.

    `rules` are those of the Opus level. `singles` adds the Opus of each single Work that an authority could describe.
    """
    all_evidence = [evidence for position, work in enumerate(works) if (evidence := read_opus_evidence(position, work))]
    by_person, joint = _gather_by_author(_that_may_join(all_evidence), statistics, singles)
    joint_groups = list(_joint_creations([evidence for evidence in joint if evidence.described], rules))
    _add_citations([*chain(*by_person), *joint_groups], [evidence for evidence in joint if not evidence.described])
    groups, doubts = _split(joint_groups), []
    for own in by_person:
        joined, doubted = _join_titles(_split(own), statistics, rules.thresholds)
        groups += joined
        doubts += doubted
    groups = obey(groups, works, decided)
    named = (name_opus(group) for group in groups if len(group.works) > 1 or (singles and group.citable))
    opuses = [opus for opus in named if len(opus.members) > 1 or opus.hub is None]
    return Gathering(sorted(opuses, key=lambda opus: opus.members), open_doubts(doubts, groups, decided))


def _split(groups: Iterable[WorkGroup]) -> list[WorkGroup]:
    return [part for group in groups for part in split_by_differences(group) if part.works]


def _join_titles(
    groups: list[WorkGroup], statistics: TitleStatistics, thresholds: Thresholds
) -> tuple[list[WorkGroup], list[Link]]:
    """Join the groups of one person that are one composition, or a book and its translation."""
    if len(groups) < 2:
        return groups, []
    music = Repertoire(groups)
    groups, about_music = join_groups(groups, music.links(), music.conflict, thresholds)
    books = Translations(groups, statistics)
    groups, about_books = join_groups(groups, books.links(), books.conflict, thresholds)
    return groups, about_music + about_books


def _gather_by_author(
    works: Sequence[OpusEvidence], statistics: TitleStatistics, singles: bool
) -> tuple[list[list[WorkGroup]], list[OpusEvidence]]:
    """Group each person's works by title. Return each one's groups, and the works that have no one author."""
    by_person: defaultdict[str, list[OpusEvidence]] = defaultdict(list)
    rest: list[OpusEvidence] = []
    aliases = _aliases(works)
    for evidence in works:
        (by_person[aliases.get(person, person)] if (person := _person(evidence)) else rest).append(evidence)
    added_entries = {aliases.get(agent, agent) for agent in _added_entries_without_creator(rest)}
    authors = {
        person: AuthorWorks(own, statistics)
        for person, own in by_person.items()
        if singles or len(own) > 1 or person in added_entries
    }
    joint: list[OpusEvidence] = []
    for evidence in rest:
        (by_person[person] if (person := _credited_author(evidence, authors, aliases)) else joint).append(evidence)
    return [list(_creations(by_person[person], author)) for person, author in authors.items()], joint


def _aliases(works: Iterable[OpusEvidence]) -> dict[str, str]:
    """Return one name for the agents that stand as creator of one Work under like names, and so are one person."""
    persons: dict[str, frozenset[str]] = {}
    for evidence in works:
        if len(agents := _like_creators(evidence)) > 1:
            person = frozenset(agents).union(*(persons.get(agent, ()) for agent in agents))
            persons.update(dict.fromkeys(person, person))
    return {agent: min(person) for agent, person in persons.items()}


def _like_creators(evidence: OpusEvidence) -> set[str]:
    """Return the Work's person, and any other of its creators who has the same name."""
    creators, person = evidence.features.makers.creators, _person(evidence)
    own = [credit for credit in creators if credit.agent == person]
    return {
        person,
        *(other.agent for other in creators for one in own if one.words == other.words and one.is_like(other)),
    }


def _added_entries_without_creator(works: Iterable[OpusEvidence]) -> set[str]:
    makers = (evidence.features.makers for evidence in works)
    return {credit.agent for each in makers if not each.creators for credit in each.others}


def opus_keys(work: Work) -> Iterator[str]:
    """Yield keys such that Works which no chain of them connects never share an Opus, and can be gathered apart."""
    if not (evidence := read_opus_evidence(0, work)):
        return
    yield from (f"cited {token} {title.name}" for token in work.records for title in evidence.stated)
    if _person(evidence):
        yield from (f"by {agent}" for agent in sorted(_like_creators(evidence)))
        return
    yield from (f"titled {key}" for key in (*_keys(evidence), *(title.name for title in evidence.stated)))
    if _may_credit_an_author(evidence):
        yield from (f"by {credit.agent}" for credit in evidence.features.makers.others if not credit.corporate)


def _that_may_join(works: Sequence[OpusEvidence]) -> list[OpusEvidence]:
    """Drop the Works that can join nothing, like most reports: no person, no stated title and no namesake."""
    key_counts = Counter(
        key for evidence in works for key in {*_keys(evidence), *(title.name for title in evidence.stated)}
    )
    return [
        evidence
        for evidence in works
        if evidence.stated
        or not all(contributor.corporate for contributor in evidence.work.contributors)
        or any(key_counts[key] > 1 for key in _keys(evidence))
    ]


def _keys(evidence: OpusEvidence) -> Iterator[str]:
    return chain((key for name in evidence.names for key in (name.main, name.whole)), evidence.release_titles)


def _person(evidence: OpusEvidence) -> str:
    """Return the person under whose name alone the creation is known. A film or an adaptation has none."""
    makers = evidence.features.makers
    if evidence.medium == "film" or evidence.features.derivation:
        return ""
    named = makers.creators if makers.creators or evidence.described else makers.others
    return min((credit.agent for credit in named if not credit.corporate), default="")


def _credited_author(evidence: OpusEvidence, authors: dict[str, AuthorWorks], aliases: dict[str, str]) -> str:
    """Return, for a record without a main entry, the one added entry who wrote a work of this title."""
    if not _may_credit_an_author(evidence):
        return ""
    # A programme or a guide traces the author too, and says in its subtitle what it is.
    if not evidence.stated and any(name.subtitle for name in evidence.names) and not _states_an_author(evidence):
        return ""
    credited = {aliases.get(credit.agent, credit.agent) for credit in evidence.features.makers.others}
    candidates = {
        person for person in credited if (author := authors.get(person)) and author.knows(author.name_of(evidence))
    }
    return candidates.pop() if len(candidates) == 1 else ""


def _may_credit_an_author(evidence: OpusEvidence) -> bool:
    return evidence.medium == TEXT and not evidence.features.derivation and not evidence.features.makers.creators


def _states_an_author(evidence: OpusEvidence) -> bool:
    openings = [fold(statement.split(";")[0]) for statement in evidence.work.statements]
    return any(credit.is_named_in(opening) for credit in evidence.features.makers.others for opening in openings)


def _creations(works: Sequence[OpusEvidence], author: AuthorWorks) -> Iterator[WorkGroup]:
    """Yield the Opuses among one person's works."""
    named: defaultdict[str, list[OpusEvidence]] = defaultdict(list)
    for evidence in works:
        named[author.name_of(evidence)].append(evidence)
    # A title such as "Sonata no. 2" gathers nothing by its words, but its numbers may join it to others later.
    yield from (WorkGroup([evidence], "", Comparison(), False) for evidence in named.pop("", ()))
    for name, namesakes in named.items():
        for usual, part in _by_medium_and_form(namesakes):
            established = author.is_established(name) and not is_series(part)
            title = weights.SAME_UNIFORM_TITLE if established else weights.SAME_TITLE
            why = Comparison.of([title, weights.CREATOR_AGREES])
            groups = [part] if established or len(part) == 1 else split_by_subtitle(part)
            groups = [same for group in groups for same in split_by_contents(group)]
            for group in groups:
                yield WorkGroup(group, name, why, usual and len(groups) == 1 and author.is_access_point(name, group))


def _by_medium_and_form(works: Sequence[OpusEvidence]) -> Iterable[tuple[bool, list[OpusEvidence]]]:
    """Split works of one title by medium and form, and say which part is the usual one.

    An author's play is not the novel that it stages. What does not say which it is goes with the usual one.
    """
    if len(works) == 1:
        return [("story" not in works[0].features.forms, list(works))]
    media = Counter(evidence.medium for evidence in works if evidence.medium)
    usual_medium = TEXT if TEXT in media else min(media, key=lambda medium: (-media[medium], medium), default="")
    forms = [min(evidence.features.forms, default="") or evidence.features.classed_as for evidence in works]
    usual_form = max(("novel", "play"), key=forms.count)
    parts: defaultdict[tuple[str, str], list[OpusEvidence]] = defaultdict(list)
    for evidence, form in zip(works, forms, strict=True):
        parts[evidence.medium or usual_medium, form or usual_form].append(evidence)
    return [(key == (usual_medium, usual_form), part) for key, part in parts.items()]


def _joint_creations(works: Sequence[OpusEvidence], rules: Rules[Work]) -> Iterator[WorkGroup]:
    """Yield the Opuses that the engine finds among works without one author."""
    clustering = cluster([evidence.work for evidence in works], rules)
    named = Comparison.of([weights.SAME_UNIFORM_TITLE, weights.ENTERED_UNDER_TITLE])
    reasons = {member: join.comparison for join in clustering.joins for member in (join.left, join.right)}
    for each in clustering.clusters:
        members = [works[member] for member in each.members]
        names = [title.name for evidence in members for title in evidence.stated]
        name = max(sorted(set(names)), key=names.count, default="")
        citable = bool(name) and any(_has_access_point(evidence, name) for evidence in members)
        yield WorkGroup(members, name, reasons.get(each.members[0], named), citable)


def _has_access_point(evidence: OpusEvidence, name: str) -> bool:
    """Return whether the name is a uniform title that an authority could be sought under.

    Unqualified, the uniform title of a film or an adaptation may be that of the book.
    """
    derived = evidence.medium == "film" or evidence.features.derivation
    if any(own.parts for own in evidence.names) and not numbers_in(name):
        return False
    return any(title.name == name and (title.qualifier or not derived) for title in evidence.features.uniform)


def _add_citations(groups: Sequence[WorkGroup], citations: Iterable[OpusEvidence]) -> None:
    """Add each Hub or stub that names no person to the one Opus whose own records give it as their title."""
    groups_by_title: defaultdict[tuple[str, str], set[int]] = defaultdict(set)
    for number, group in enumerate(groups):
        for evidence in group.works:
            for title in evidence.stated if evidence.described else ():
                for token in evidence.work.records:
                    groups_by_title[token, title.name].add(number)
    for evidence in citations:
        keys = ((token, title.name) for token in evidence.work.records for title in evidence.stated)
        if len(numbers := {number for key in keys for number in groups_by_title.get(key, ())}) == 1:
            groups[numbers.pop()].works.append(evidence)
