"""Shows what each source has for one heading, whether or not a run would have needed to ask it."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from clustering.engine.linking import choose
from clustering.findings import Comparison
from clustering.levels import Rules
from clustering.records import Identifier
from sources.base import Answer, Authority, AuthorityRecord, Source
from sources.identifiers import cite, entity_uri
from sources.lookup.candidates import recast
from sources.outcomes import Outcome


class ScoredCandidate(NamedTuple):
    authority: Authority
    comparison: Comparison
    verdict: str
    """`match`, `review`, `no` or `cancelled`."""


class Showing(NamedTuple):
    source: str
    candidates: tuple[ScoredCandidate, ...]
    """Best first."""
    failure: str
    incomplete: bool


def inspect(record: AuthorityRecord, sources: Sequence[Source], rules: Rules[Any]) -> list[Showing]:
    with ThreadPoolExecutor(max(1, len(sources))) as pool:
        answers = list(pool.map(lambda source: source.search([record])[0], sources))
    return [
        Showing(source.name, judge(record, answer, rules), answer.failure, answer.incomplete)
        for source, answer in zip(sources, answers, strict=True)
    ]


def judge(record: Any, answer: Answer, rules: Rules[Any]) -> tuple[ScoredCandidate, ...]:
    """Candidates are rivals only within one authority file."""
    judged = []
    live = [(each, theirs) for each in answer.candidates if not each.deprecated and (theirs := recast(each, record))]
    for scheme in dict.fromkeys(authority.identifier.scheme for authority, _ in live):
        rivals: list[tuple[Authority, Any]] = [pair for pair in live if pair[0].identifier.scheme == scheme]
        choice = choose(record, [theirs for _, theirs in rivals], rules, answer.incomplete)
        for place, ((authority, _), comparison) in enumerate(zip(rivals, choice.comparisons, strict=True)):
            verdict = "match" if place == choice.link else "review" if place in choice.doubtful else "no"
            judged.append(ScoredCandidate(authority, comparison, verdict))
    judged.sort(key=lambda each: (each.verdict != "match", each.comparison.vetoed, -each.comparison.score))
    return (
        *judged,
        *(ScoredCandidate(each, Comparison(), "cancelled") for each in answer.candidates if each.deprecated),
    )


def as_data(record: AuthorityRecord, showings: Sequence[Showing], outcome: Outcome) -> dict[str, Any]:
    """What `lookup --json` prints."""

    def uri(identifier: Identifier) -> str:
        return entity_uri(identifier, record.kind) or cite(identifier)

    def candidate(judged: ScoredCandidate) -> dict[str, Any]:
        authority, comparison, verdict = judged
        return {
            "uri": uri(authority.identifier),
            "label": authority.label,
            "verdict": verdict,
            "score": comparison.score,
            "reasons": list(map(str, comparison.findings)),
        }

    return {
        "kind": record.kind.value,
        "sources": [
            {"name": name, "candidates": list(map(candidate, judged)), "failure": failure, "incomplete": incomplete}
            for name, judged, failure, incomplete in showings
        ],
        "links": [uri(link.identifier) for link in outcome.links],
        "review": [uri(match.identifier) for match in outcome.doubtful],
        "failures": list(outcome.failures),
    }
