"""Builds agents for tests from headings written as a cataloguer would."""

from itertools import count

from clustering.engine.merging import cluster
from clustering.factory import rules_for_records
from clustering.findings import Thresholds
from clustering.records import Agent, Heading, Identifier, Kind

_records = count()


def heading(text):
    """`$` opens a subfield; without one, the text is a bare label."""
    if "$" not in text:
        return Heading(text)
    subfields = tuple((part[0], part[1:]) for part in text.split("$")[1:])
    return Heading(" ".join(value for _, value in subfields), subfields)


def authority(text, kind=Kind.PERSON, variants=(), ids=(), **evidence):
    return Agent(
        kind,
        (heading(text),),
        tuple(map(heading, variants)),
        tuple(sorted(Identifier(*number.split(":")) for number in ids)),
        **{name: tuple(value) if isinstance(value, list) else value for name, value in evidence.items()},
    )


def person(text, kind=Kind.PERSON, **evidence):
    """A mention, in a record of its own unless `records` says otherwise."""
    return authority(text, kind, **{"records": [f"record {next(_records)}"], **evidence})


def body(text, kind=Kind.ORGANIZATION, **evidence):
    return person(text, kind, **evidence)


def verdict(a, b):
    rules = rules_for_records([a, b], Thresholds())
    comparison = rules.compare(a, b)
    assert comparison == rules.compare(b, a)
    if comparison.vetoed:
        return "veto"
    if rules.thresholds.accepts(comparison):
        return "merge"
    return "review" if rules.thresholds.considers(comparison) else "apart"


def groups(*agents):
    clustering = cluster(agents, rules_for_records(agents, Thresholds()))
    return [list(found.members) for found in clustering.clusters]
