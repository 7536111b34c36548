"""Summarises a compared pair as the few values that a model learns from.

They are stored with each decision, so training needs neither the catalogue nor the authorities.
"""

from typing import NamedTuple

from clustering.findings import Comparison
from clustering.learning.version_1 import id_for
from clustering.records import Agent, Concept, Record, Work
from clustering.text.folding import fold
from clustering.weights.engine import MODEL_ACCEPTS

_LONGEST_HEADING = 120


class Evidence(NamedTuple):
    """What a model knows of one pair."""

    level: str
    """`agent`, `work`, `instance` or `concept`: what was learnt of one is not applied to another."""
    headings: tuple[str, str]
    score: int
    findings: tuple[str, ...]
    """Their ids, sorted."""
    accepted: bool = False
    """The rules alone accepted the pair."""
    doubted: bool = False
    """A finding leaves the pair to a person, whatever its score."""

    @classmethod
    def of(cls, a: Record, b: Record, comparison: Comparison, accepted: bool = False) -> "Evidence":
        """Return the evidence of a comparison, leaving out the finding that an earlier model may have added."""
        by_rules = [finding for finding in comparison.findings if finding.id != MODEL_ACCEPTS.id]
        first, second = sorted((_longest_heading(a), _longest_heading(b)))
        return cls(
            level_of(a),
            (first, second),
            sum(finding.weight for finding in by_rules),
            tuple(sorted({finding.id for finding in by_rules})),
            accepted and len(by_rules) == len(comparison.findings),
            comparison.doubted,
        )

    def from_version_1(self) -> "Evidence":
        """Return this evidence with ids in place of the sentences that version 1 stored."""
        return self._replace(findings=tuple(sorted({id_for(self.level, sentence) for sentence in self.findings})))


def level_of(record: Record) -> str:
    """Return the name under which a model keeps what it learnt of such records."""
    return type(record).__name__.lower()


def _longest_heading(record: Record) -> str:
    """Return the longest of a record's headings or titles, folded."""
    if isinstance(record, Agent | Concept):
        labels = [heading.label for heading in record.headings]
    else:
        labels = [title.label for title in record.titles]
        if isinstance(record, Work) and not labels:
            labels = [heading.label for heading in record.uniform_titles]
    return fold(max(labels, key=len, default=""))[:_LONGEST_HEADING]
