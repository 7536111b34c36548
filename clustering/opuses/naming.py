"""Describes a group of claims as an Opus: its Hub, its title and its creator."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from clustering.findings import Comparison
from clustering.opuses.evidence import OpusEvidence
from clustering.records import Heading, Kind, Title, Work
from clustering.text.titles import split_title


class Opus(NamedTuple):
    members: tuple[int, ...]
    hub: int | None
    """The member that is itself the Hub without language or version."""
    record: Work
    """The creation's title and creator, as a Hub."""
    comparison: Comparison
    citable: bool
    """Whether an authority with this creator and title could be no other creation, such as the novel behind a comic."""


class Group(NamedTuple):
    claims: list[OpusEvidence]
    name: str
    comparison: Comparison
    citable: bool


def name_opus(group: Group) -> Opus:
    claims = sorted(group.claims, key=lambda claim: claim.position)
    hubs = [
        claim
        for claim in claims
        if claim.work.kind is Kind.HUB and not any(title.names_expression for title in claim.stated)
    ]
    hub = max(
        hubs,
        key=lambda claim: (bool(claim.found.authorities), claim.stated[0].name == group.name, len(claim.work.records)),
        default=None,
    )
    heading = hub.stated[0].creation if hub else _heading(claims, group.name)
    creators = Counter(
        contributor._replace(roles=())
        for claim in claims
        for contributor in claim.work.contributors
        if contributor.primary and claim.medium != "film"
    )
    record = Work(
        Kind.HUB,
        titles=(Title(heading.label),),
        uniform_titles=(heading,),
        contributors=tuple(sorted(creators, key=lambda creator: (-creators[creator], creator))[:1]),
        identifiers=hub.found.authorities if hub else (),
    )
    members = tuple(claim.position for claim in claims)
    return Opus(members, hub.position if hub else None, record, group.comparison, group.citable)


def _heading(claims: Sequence[OpusEvidence], name: str) -> Heading:
    """The commonest uniform title, else the commonest title of the Works that are no translations."""
    stated = [title for claim in claims for title in claim.stated]
    headings = Counter(title.creation for title in [title for title in stated if title.name == name] or stated)
    if not headings:
        for claim in [claim for claim in claims if not claim.found.translated] or claims:
            headings.update(Heading(_title_proper(title)) for title in claim.work.titles)
    return min(headings, key=lambda heading: (-headings[heading], heading))


def _title_proper(title: Title) -> str:
    return Title(split_title(title.main)[0], "", title.part_number, title.part_name).label
