"""Reads the judgments that a catalogue already holds: `$0`s, OCLC numbers and 776 links."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from clustering.compare.agents.identities import AGGREGATORS
from clustering.compare.works.features import PUBLICATION_SCHEMES, work_features
from clustering.records import Agent, Identifier, Kind, Work
from clustering.text.folding import fold
from reconcile.evaluation.grouping import group_by_keys
from reconcile.model.mentions import Mention, title_of
from reconcile.rdf.terms import term, value
from reconcile.store.sql import create_table
from sources.identifiers import SCHEMES

OTHER_FORMAT = "otherphysicalformat"
LINKED = "776"
"""Stands in place of a scheme in the label of records that 776s join."""
_CONTROL_NUMBER = re.compile(r"(?:\([^)]*\))?\s*(?:ocm|ocn|on)?0*(.*?)[.\s]*")


class Label(NamedTuple):
    """What a mention truly is. Equal labels mean one thing; two values in one `file` mean two; the rest is unknown."""

    file: str
    value: str


class Described(NamedTuple):
    """What labelling needs to know of one record's Work."""

    records: tuple[str, ...]
    numbers: tuple[Identifier, ...]
    control_numbers: tuple[str, ...]
    other_formats: tuple[Identifier, ...]
    words: frozenset[str]

    @classmethod
    def of(cls, mention: Mention, work: Work) -> "Described":
        numbers = tuple(number for number in work.identifiers if number.scheme in PUBLICATION_SCHEMES)
        own = (*(_bare(key.record) for key in mention.keys), *(each.value for each in numbers if each.scheme == "oclc"))
        return cls(work.records, numbers, own, work_features(work).other_formats, _words(work))


def agent_label(agent: Agent) -> Label | None:
    """Return an agent's most trusted identifier, or None if it has none or has two in that file."""
    order = list(SCHEMES)

    def trust(number: Identifier) -> tuple[bool, int, str]:
        place = order.index(number.scheme) if number.scheme in SCHEMES else len(order)
        return number.scheme in AGGREGATORS, place, number.scheme

    # LCSH establishes families. On any other name, its number is that of a subdivided heading, which is no agent.
    own = [number for number in agent.identifiers if number.scheme != "lcsh" or agent.kind is Kind.FAMILY]
    best = min(own, key=trust, default=None)
    if best is None or sum(number.scheme == best.scheme for number in agent.identifiers) > 1:
        return None
    return Label(*best)


def names_other_format(work: Work) -> bool:
    """Return whether a stub stands for a 776."""
    return work.stub and OTHER_FORMAT in work.cited_as


def format_links(
    db: DuckDBPyConnection, works: Mapping[int, Described], stubs: Sequence[Mention]
) -> set[tuple[int, int]]:
    """Return the pairs of records of which one names the other in a 776. `stubs` are the Works that 776s made."""
    links = {*_links_by_number(works), *_links_by_control_number(db, works, stubs)}
    return {(source, target) for source, target in links if source != target}


def publication_labels(
    works: Mapping[int, Described], links: Iterable[tuple[int, int]]
) -> tuple[dict[int, Label], dict[int, Label]]:
    """Return the labels of the records' Works and those of their Instances, both by the position of the Work.

    Only a record with a partner gets one. WorldCat has many duplicates, so a number of its own proves nothing.
    """
    oclc = {at: [f"OCLC {number}" for scheme, number in work.numbers if scheme == "oclc"] for at, work in works.items()}
    joined = {position: list(keys) for position, keys in oclc.items()}
    for source, target in links:
        joined[source].append(f"776 {target}")
        joined[target].append(f"776 {target}")
    same_work, same_instance = group_by_keys(joined), group_by_keys(oclc)
    sizes = Counter(same_work.values())
    partnered = [position for position in works if sizes[same_work[position]] > 1]

    works_named, instances_named = _group_names(same_work, oclc), _group_names(same_instance, oclc)
    return (
        {position: Label(LINKED, works_named[same_work[position]]) for position in partnered},
        {position: Label("oclc", instances_named[same_instance[position]]) for position in partnered if oclc[position]},
    )


def _group_names(group_of: Mapping[int, int], numbers: Mapping[int, Sequence[str]]) -> dict[int, str]:
    """Name each group by an OCLC number that all of its records have, or else by a number of its own."""
    common: dict[int, set[str]] = {}
    for position, group in group_of.items():
        common.setdefault(group, set(numbers[position])).intersection_update(numbers[position])
    return {group: min(shared, default=f"linked group {group}") for group, shared in common.items()}


def _links_by_number(works: Mapping[int, Described]) -> Iterator[tuple[int, int]]:
    bearers = defaultdict(list)
    for position, work in works.items():
        for number in work.numbers:
            bearers[number].append(position)
    for position, work in works.items():
        for number in work.other_formats:
            # The volumes of a set share an ISBN or an LCCN, so such a number must point to one record.
            if number.scheme == "oclc" or len(bearers[number]) == 1:
                yield from ((position, target) for target in bearers[number])


def _links_by_control_number(
    db: DuckDBPyConnection, works: Mapping[int, Described], stubs: Sequence[Mention]
) -> Iterator[tuple[int, int]]:
    """Yield the links whose `$w` is a 001 or an OCLC number. Systems reuse numbers, so titles must share a word."""
    citing = {token: position for position, work in works.items() for token in work.records}
    numbered = defaultdict(list)
    for position, work in works.items():
        for number in filter(None, work.control_numbers):
            numbered[number].append(position)
    cited = _numbers_on(db, [node for stub in stubs for node in (stub.node, stub.instance) if node])
    for stub in stubs:
        assert isinstance(stub.record, Work)
        targets = (target for number in cited[stub.node] | cited[stub.instance] for target in numbered[number])
        for target in targets:
            if not works[target].words.isdisjoint(_words(stub.record)):
                yield from ((citing[token], target) for token in stub.record.records if token in citing)


def _numbers_on(db: DuckDBPyConnection, nodes: Sequence[str]) -> defaultdict[str, set[str]]:
    """Return every number of these nodes. Records keep only standard numbers, so this reads the quads."""
    create_table(db, "linking_entries", {"node": str}, ([node] for node in nodes))
    rows = db.execute(
        "SELECT node, number.o FROM linking_entries "
        f"JOIN quads AS entry ON entry.s = node AND entry.p = '{term('bf:identifiedBy')}' "
        f"JOIN quads AS number ON number.s = entry.o AND number.p = '{term('rdf:value')}'"
    )
    numbers = defaultdict(set)
    for node, text in rows.fetchall():
        numbers[node].add(_bare(value(text)))
    return numbers


def _bare(number: str) -> str:
    """Return a control number without its agency, its padding and a final full stop.

    >>> _bare("(OCoLC)ocm00045703."), _bare("b1234x")
    ('45703', 'b1234x')
    """
    return match[1] if (match := _CONTROL_NUMBER.fullmatch(number.strip())) else ""


def _words(work: Work) -> frozenset[str]:
    words = fold(title_of(work)).split()
    return frozenset([word for word in words if len(word) > 3] or words)
