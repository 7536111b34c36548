"""Shows what each source has for one heading, for the `lookup` command. It asks even those that a run would skip."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from clustering.engine.linking import choose
from clustering.findings import Comparison
from clustering.levels import Rules
from clustering.records import Identifier
from sources.base import Answer, Authority, AuthorityRecord, Source
from sources.identifiers import cite, entity_uri
from sources.lookup.candidates import record_at_level_of
from sources.outcomes import Outcome


class ScoredCandidate(NamedTuple):
    """A candidate, its comparison with the heading, and what a run would do with it."""

    authority: Authority
    comparison: Comparison
    verdict: str
    """`match`, `review`, `no` or `cancelled`."""


class SourceResult(NamedTuple):
    """What one source returned for a heading."""

    source: str
    candidates: tuple[ScoredCandidate, ...]
    """Best first."""
    failure: str
    incomplete: bool


def search_all(record: AuthorityRecord, sources: Sequence[Source], rules: Rules[Any]) -> list[SourceResult]:
    """Search all the sources at once, and return each one's scored candidates."""
    with ThreadPoolExecutor(max(1, len(sources))) as pool:
        answers = list(pool.map(lambda source: source.search([record])[0], sources))
    return [
        SourceResult(source.name, score_candidates(record, answer, rules), answer.failure, answer.incomplete)
        for source, answer in zip(sources, answers, strict=True)
    ]


def score_candidates(record: AuthorityRecord, answer: Answer, rules: Rules[Any]) -> tuple[ScoredCandidate, ...]:
    """Return an answer's candidates with their scores: the best first, and the cancelled last."""
    # Candidates are rivals only within one authority file.
    by_scheme: dict[str, list[tuple[Authority, AuthorityRecord]]] = defaultdict(list)
    for authority in answer.candidates:
        if not authority.deprecated and (candidate := record_at_level_of(authority, record)):
            by_scheme[authority.identifier.scheme].append((authority, candidate))
    scored: list[ScoredCandidate] = []
    for rivals in by_scheme.values():
        scored += _score_rivals(record, rivals, rules, answer)
    scored.sort(key=lambda each: (each.verdict != "match", each.comparison.vetoed, -each.comparison.score))
    scored += [ScoredCandidate(each, Comparison(), "cancelled") for each in answer.candidates if each.deprecated]
    return tuple(scored)


def _score_rivals(
    record: Any, rivals: Sequence[tuple[Authority, Any]], rules: Rules[Any], answer: Answer
) -> Iterator[ScoredCandidate]:
    choice = choose(record, [candidate for _, candidate in rivals], rules, answer.incomplete, answer.file_size)
    verdicts = dict.fromkeys(choice.doubtful, "review") | {choice.link: "match"}
    for position, (authority, _) in enumerate(rivals):
        yield ScoredCandidate(authority, choice.comparisons[position], verdicts.get(position, "no"))


def results_as_json(record: AuthorityRecord, results: Sequence[SourceResult], outcome: Outcome) -> dict[str, Any]:
    """Return the results in the form that `lookup --json` prints."""

    def uri(identifier: Identifier) -> str:
        return entity_uri(identifier, record.kind) or cite(identifier)

    def candidate(scored: ScoredCandidate) -> dict[str, Any]:
        authority, comparison, verdict = scored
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
            {"name": name, "candidates": list(map(candidate, scored)), "failure": failure, "incomplete": incomplete}
            for name, scored, failure, incomplete in results
        ],
        "links": [uri(link.identifier) for link in outcome.links],
        "review": [uri(match.identifier) for match in outcome.doubtful],
        "failures": list(outcome.failures),
    }
