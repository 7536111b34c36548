"""Describes a group of Works as an Opus: its Hub, its title and its creator."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from clustering.findings import Comparison
from clustering.opuses.evidence import OpusEvidence
from clustering.records import Heading, Kind, Title, Work
from clustering.text.titles import split_title


class Opus(NamedTuple):
    """One creation, and the Works and Hubs that it gathers, by position."""

    members: tuple[int, ...]
    hub: int | None
    """The member that is itself the Hub without language or version."""
    record: Work
    """The creation's title and creator, as a Hub."""
    comparison: Comparison
    citable: bool
    """Whether an authority with this creator and title could be no other creation, such as the novel behind a comic."""


class WorkGroup(NamedTuple):
    """Works that belong together, under the key of their title, before they are described as an Opus."""

    works: list[OpusEvidence]
    name: str
    comparison: Comparison
    citable: bool


def name_opus(group: WorkGroup) -> Opus:
    """Return the Opus of a group. If several Hubs could stand for it, one with an authority is preferred."""
    works = sorted(group.works, key=lambda evidence: evidence.position)
    hubs = [
        evidence
        for evidence in works
        if evidence.work.kind is Kind.HUB
        and evidence.stated
        and not any(title.names_expression for title in evidence.stated)
    ]
    hub = max(
        hubs,
        key=lambda evidence: (
            bool(evidence.features.authorities),
            evidence.stated[0].name == group.name,
            len(evidence.work.records),
        ),
        default=None,
    )
    heading = hub.stated[0].creation if hub else _heading(works, group.name)
    creators = Counter(
        contributor._replace(roles=())
        for evidence in works
        for contributor in evidence.work.contributors
        if contributor.primary and evidence.medium != "film"
    )
    record = Work(
        Kind.HUB,
        titles=(Title(heading.label),),
        uniform_titles=(heading,),
        contributors=tuple(sorted(creators, key=lambda creator: (-creators[creator], creator))[:1]),
        identifiers=hub.features.authorities if hub else (),
    )
    members = tuple(evidence.position for evidence in works)
    return Opus(members, hub.position if hub else None, record, group.comparison, group.citable)


def _heading(works: Sequence[OpusEvidence], name: str) -> Heading:
    """Return the commonest uniform title, else the commonest title of the Works that are no translations."""
    stated = [title for evidence in works for title in evidence.stated]
    headings = Counter(title.creation for title in [title for title in stated if title.name == name] or stated)
    if not headings:
        for evidence in [evidence for evidence in works if not evidence.features.translated] or works:
            headings.update(Heading(_title_proper(title)) for title in evidence.work.titles)
    return min(headings, key=lambda heading: (-headings[heading], heading), default=Heading(""))


def _title_proper(title: Title) -> str:
    return Title(split_title(title.main)[0], "", title.part_number, title.part_name).label
