"""Finds stored decisions by their words, reviewer, date, kind and entity."""

from collections.abc import Sequence
from dataclasses import dataclass

from clustering.records import level_name
from clustering.text.folding import fold
from reconcile.decisions.decision import Decision
from reconcile.review.progress import ListedDecision
from reconcile.web.api import Words, located
from reconcile.web.run_index import RunIndex
from sources.identifiers import cite


@dataclass(frozen=True, slots=True)
class DecisionSearch:
    """The parameters of the list of decisions. An empty one admits all."""

    q: Words = ""
    reviewer: Words = ""
    since: Words = ""
    until: Words = ""
    """Dates, as in 2024-05-06. Both days count."""
    kind: Words = ""
    """A verb, such as `link`."""
    level: Words = ""
    standing: Words = ""
    entity: str = ""
    """A URI. The decisions about an Opus include those that put Works into it, or keep them out."""

    def found(self, listed: Sequence[ListedDecision], index: RunIndex) -> list[ListedDecision]:
        """Return the decisions that fit, in the same order."""
        if self.entity:
            listed = _history(listed, index, located(index, self.entity))
        words = fold(self.q).split()
        found = (each for each in listed if self.standing in ("", each.standing) and self._admits(each.decision))
        return [each for each in found if not words or all(map(_text_of(each.decision).__contains__, words))]

    def _admits(self, decision: Decision) -> bool:
        day = decision.by.date[:10]
        return (
            self.reviewer in ("", decision.by.reviewer)
            and self.kind in ("", decision.verb)
            and self.level in ("", level_of(decision))
            and self.since <= day <= (self.until or day)
        )


def level_of(decision: Decision) -> str:
    """Return what a decision is about: `agent`, `opus` and so on."""
    return "opus" if decision.verb.is_about_opuses else level_name(decision.targets[0].kind)


def _history(listed: Sequence[ListedDecision], index: RunIndex, at: int) -> list[ListedDecision]:
    own = set(index.entities[at].members)
    with_works = own.union(*(index.entities[work].members for work in index.gathered.get(at, ())))
    return [each for each in listed if each.mentions & (with_works if each.decision.verb.is_about_opuses else own)]


def _text_of(decision: Decision) -> str:
    named = (part for target in decision.targets for part in (target.heading, target.title, *target.records))
    by = decision.by
    return fold(" ".join((decision.id, decision.text, by.reviewer, by.note, *map(cite, decision.authorities), *named)))
