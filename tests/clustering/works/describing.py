"""Builds Work records tersely, and says how they cluster."""

from clustering.compare.works import TitleCounts, TitleStatistics
from clustering.engine.merging import cluster
from clustering.factory import OPUSES, make_rules, rules_for_records
from clustering.findings import Thresholds
from clustering.opuses import gather
from clustering.records import Contributor, Heading, Identifier, Kind, Title, Work, distinct

AUTHOR = "Lindqvist, Maren, 1921-1998"


def agent(name, *roles, primary=False, corporate=False):
    return Contributor(name, name, roles, primary, corporate=corporate)


def body(name):
    return agent(name, primary=True, corporate=True)


def uniform(text):
    """`Title$lEnglish` has subfields; text without `$` is a bare label."""
    first, *rest = text.split("$")
    subfields = (("t", first), *((part[0], part[1:]) for part in rest))
    return Heading(" ".join(text for _, text in subfields), subfields if rest else ())


def number(text):
    return Identifier(*text.split(":"))


def work(title, by=AUTHOR, *others, language="eng", content="txt", under="", numbers=(), kind=Kind.WORK, **fields):
    creator = agent(by, primary=True) if isinstance(by, str) and by else by
    values = {name: (value,) if type(value) not in (tuple, bool) else value for name, value in fields.items()}
    return Work(
        kind,
        titles=distinct([Title(title) if isinstance(title, str) and title else title]),
        uniform_titles=(uniform(under),) if under else (),
        contributors=distinct([creator, *others]),
        identifiers=distinct(map(number, numbers)),
        languages=tuple(language.split()),
        content_types=tuple(content.split()),
        **values,
    )


def stub(title, by=AUTHOR, cited_as="relatedto", **fields):
    return work(title, by, language="", content="", stub=True, cited_as=cited_as, **fields)


def hub(heading, by=AUTHOR, cited_as="expressionof", **fields):
    return stub("", by, cited_as, under=heading, kind=Kind.HUB, **fields)


def clustered(*works):
    return cluster(works, rules_for_records(works, Thresholds()))


def groups(*works):
    return [list(found.members) for found in clustered(*works).clusters]


def opuses_of(works):
    return gather(works, make_rules(OPUSES, Thresholds()), TitleStatistics.of([TitleCounts.of(works)])).opuses


def opuses(*works):
    return [list(opus.members) for opus in opuses_of(works)]
