"""Finds the questions that are alike: pairs that would have merged but for one and the same difference."""

import re

from clustering.findings import Finding, Thresholds
from clustering.text.folding import fold
from clustering.weights.engine import CONFLICTING_RIVAL
from reconcile.model.resolution import Question

_WORDS_SHOWN = 8


def shared_difference(question: Question) -> str:
    """Return the only thing that stops a pair from merging, in words that like pairs share; or else nothing."""
    first, *others = question.candidates
    doubts = [finding for finding in first.comparison.findings if finding.doubt]
    if others or first.match or question.opus or first.comparison.score < Thresholds().accept:
        return ""
    if any(" / " not in finding.detail or finding.id == CONFLICTING_RIVAL.id for finding in doubts):
        return ""
    differences = sorted(map(describe_difference, doubts))
    return "; ".join(differences) if all(differences) else ""


def describe_difference(finding: Finding) -> str:
    """Return a finding with only the words in which its two values differ. If only figures do, they become `#`.

    >>> describe_difference(Finding("title", "title differs", detail="Dunes / Dunes [Acme e-book]"))
    'title differs: acme e book'
    >>> describe_difference(Finding("note", "note differs", detail="Scanned 2009-05 / Scanned 2018-06"))
    'note differs: scanned #'
    """
    ours, theirs = (fold(value).split() for value in finding.detail.split(" / ", 1))
    differing = [word for word in (*ours, *theirs) if (word in ours) != (word in theirs) and word != "none"]
    if "".join(differing).isdecimal() and theirs != ["none"]:
        differing = re.sub(r"\d[\d ]*", "# ", " ".join(ours)).split()
    if not differing:
        return ""
    return f"{finding.sentence}: {' '.join(differing[:_WORDS_SHOWN])}{' …' * (len(differing) > _WORDS_SHOWN)}"
