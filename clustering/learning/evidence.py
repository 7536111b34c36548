"""What a model knows of a pair. It is stored with a decision, so training needs neither catalogue nor authorities."""

from typing import NamedTuple

from clustering.findings import Comparison
from clustering.records import Agent, Concept, Record, Work
from clustering.text.folding import fold
from clustering.weights.engine import MODEL_ACCEPTS

_LONGEST_HEADING = 120


class Evidence(NamedTuple):
    level: str
    """`agent`, `work`, `instance` or `concept`: what was learnt of one is not applied to another."""
    headings: tuple[str, str]
    score: int
    findings: tuple[str, ...]
    accepted: bool = False
    """The rules alone accepted the pair."""
    doubted: bool = False
    """A finding leaves the pair to a person, whatever its score."""

    @classmethod
    def of(cls, a: Record, b: Record, comparison: Comparison, accepted: bool = False) -> "Evidence":
        """The findings of the rules, without any that an earlier model added."""
        own = [finding for finding in comparison.findings if finding.id != MODEL_ACCEPTS.id]
        first, second = sorted((_heading(a), _heading(b)))
        return cls(
            level_of(a),
            (first, second),
            sum(finding.weight for finding in own),
            tuple(sorted({finding.id for finding in own})),
            accepted and len(own) == len(comparison.findings),
            comparison.doubted,
        )


def level_of(record: Record) -> str:
    return type(record).__name__.lower()


def _heading(record: Record) -> str:
    if isinstance(record, Agent | Concept):
        labels = [heading.label for heading in record.headings]
    else:
        labels = [title.label for title in record.titles]
        if isinstance(record, Work) and not labels:
            labels = [heading.label for heading in record.uniform_titles]
    return fold(max(labels, key=len, default=""))[:_LONGEST_HEADING]
