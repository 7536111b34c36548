"""Finds what in the catalogue's own records stood in the way of a match, and says how to mend it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from rapidfuzz.distance import OSA

from clustering.records import Agent, Kind, Work
from clustering.text.dates import Dates, Span
from clustering.text.names import personal_name
from clustering.weights import works
from reconcile.model.resolution import Entity, Question, Resolution
from reconcile.review.facts import doubts
from sources.identifiers import cite
from sources.outcomes import Method

_EXAMPLES = 5
_LONGEST_LIFE = 122
# Among more namesakes than this, years that nearly agree are chance.
_FEW_NAMESAKES = 10

Cases = Iterator[tuple[Entity, str]]
Namesakes = Sequence[Sequence[tuple[Entity, Dates]]]


class FaultExample(NamedTuple):
    """One heading that has a fault."""

    label: str
    record: str
    detail: str


class CatalogueFault(NamedTuple):
    """One kind of fault, with the most used headings that have it."""

    name: str
    remedy: str
    cases: int
    examples: list[FaultExample]


def find_faults(resolution: Resolution, questions: Sequence[Question]) -> list[CatalogueFault]:
    """Return each kind of fault that the catalogue has."""
    namesakes = _namesakes(resolution)
    sought = (
        (
            "An identifier that does not fit its heading",
            "Check the $0 or $1.",
            _doubtful_identifiers(resolution, questions),
        ),
        ("Dates that may be a slip", "If these are one person, correct the $d.", _mistyped_dates(namesakes)),
        ("Impossible dates", "Correct the $d.", _impossible_dates(namesakes)),
        ("An undated name that has dated namesakes", "Add the dates, or a $0.", _undated_namesakes(namesakes)),
        (
            "An apparent translation with no translator",
            "Add a 700, or check the 041.",
            _missing_translators(resolution, questions),
        ),
        ("No heading or title", "Supply the name or the title.", _unlabelled(resolution)),
    )
    faults = []
    for name, remedy, found in sought:
        # An entity may be found twice, and counts once.
        cases = sorted({case[0].uri: case for case in found}.values(), key=lambda case: (-case[0].uses, case[0].label))
        if cases:
            faults.append(
                CatalogueFault(name, remedy, len(cases), [_example(resolution, *case) for case in cases[:_EXAMPLES]])
            )
    return faults


def _example(resolution: Resolution, entity: Entity, detail: str) -> FaultExample:
    key = resolution.mentions[entity.members[0]].key
    more = f" and {entity.uses - 1:,} more" if entity.uses > 1 else ""
    return FaultExample(entity.label or entity.uri, f"{key.member} {key.record}{more}".strip(), detail)


def _doubtful_identifiers(resolution: Resolution, questions: Sequence[Question]) -> Cases:
    """Yield the entities whose own identifier the run doubts."""
    for question in questions:
        entity = resolution.entities[question.entity]
        for match in filter(None, (candidate.match for candidate in question.candidates)):
            if match.method is Method.IDENTIFIER and match.identifier in entity.record.identifiers:
                yield entity, f"{cite(match.identifier)}: {'; '.join(map(str, doubts(match.comparison)))}"


def _namesakes(resolution: Resolution) -> Namesakes:
    """Group persons by name, each with the fullest dates that its headings give."""
    groups = defaultdict(list)
    for entity in resolution.entities:
        if entity.kind is Kind.PERSON and isinstance(entity.record, Agent) and entity.record.headings:
            name = max(map(personal_name, entity.record.headings), key=lambda name: sum(map(bool, name.dates)))
            groups[name.key, name.numeration, name.generation].append((entity, name.dates))
    return list(groups.values())


def _mistyped_dates(namesakes: Namesakes) -> Cases:
    """Yield the namesakes that were kept apart by one year that looks mistyped."""
    for group in (group for group in namesakes if len(group) <= _FEW_NAMESAKES):
        for (one, ours), (other, theirs) in combinations(sorted(group, key=lambda case: case[0].uses), 2):
            pairs = [(a, b) for a, b in zip(ours[:2], theirs[:2], strict=True) if a and b]
            differing = [(a, b) for a, b in pairs if a.gap(b)]
            settled = (one.links and other.links) or (one.credit and other.credit)
            if len(differing) == 1 and _is_mistyped(*differing[0], other_agrees=len(pairs) == 2) and not settled:
                yield one, f"Kept apart from {other.label}"


def _is_mistyped(a: Span, b: Span, other_agrees: bool) -> bool:
    """Return whether two years are neighbours or, where the other date agrees, one typing error apart."""
    return a.gap(b) == 1 or (other_agrees and OSA.distance(str(a.first), str(b.first)) == 1)


def _impossible_dates(namesakes: Namesakes) -> Cases:
    """Yield the unlinked persons who lived too long, or died before their birth."""
    for entity, (birth, death, _) in (case for group in namesakes for case in group):
        if entity.links or not birth:
            continue
        if death and death.first - birth.last > _LONGEST_LIFE:
            yield entity, f"Lived for {death.first - birth.last} years"
        # A death before the birth is not parsed, so it is sought in the heading.
        elif not death and (years := re.search(r"(\d{4})-(\d{4})", entity.label)) and years[2] < years[1]:
            yield entity, "Died before being born"


def _undated_namesakes(namesakes: Namesakes) -> Cases:
    """Yield the persons who have nothing to tell them from dated namesakes."""
    for group in namesakes:
        dated = sorted((entity for entity, dates in group if dates), key=lambda entity: -entity.uses)
        for entity, dates in group if dated else ():
            if not (dates or entity.links or entity.credit or _qualified(entity)):
                yield entity, "Could be " + " or ".join(other.label for other in dated[:3])


def _qualified(entity: Entity) -> bool:
    return isinstance(entity.record, Agent) and any(personal_name(one).qualifier for one in entity.record.headings)


def _missing_translators(resolution: Resolution, questions: Sequence[Question]) -> Cases:
    """Yield the works that could not be matched for want of a translator's name."""
    for question in questions:
        for candidate in question.candidates:
            if candidate.entity is not None and works.TRANSLATOR_UNKNOWN in candidate.comparison.findings:
                pair = resolution.entities[question.entity], resolution.entities[candidate.entity]
                for entity, other in pair, pair[::-1]:
                    if isinstance(entity.record, Work) and all(one.primary for one in entity.record.contributors):
                        yield entity, f"May be the translation in {_example(resolution, other, '').record}"


def _unlabelled(resolution: Resolution) -> Cases:
    """Yield the entities that have neither a heading nor a link."""
    for entity in resolution.entities:
        if entity.members and not entity.label and not entity.links:
            yield entity, f"Nothing to compare this {entity.kind} by"
