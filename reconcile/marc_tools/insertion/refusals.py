"""Tells which authorities people have refused for a heading, or for a part of it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from pymarc import Field

from clustering.records import Identifier
from clustering.text.folding import fold
from reconcile.decisions.constraints import RunConstraints
from reconcile.decisions.decision import Decision, Verb
from reconcile.marc_tools.insertion.fields import is_term, leading_labels
from reconcile.model.resolution import Entity


class Refusal(NamedTuple):
    """What people decided against."""

    authorities: frozenset[Identifier]
    has_no_authority: bool
    """The name or the main term has none, so no longer heading that begins with it can have one either."""

    def __bool__(self) -> bool:
        return bool(self.authorities) or self.has_no_authority


class Refusals:
    """A run's `not-link` and `no-authority` decisions."""

    def __init__(self, decided: RunConstraints) -> None:
        self._decided = decided
        self._by_heading: dict[str, list[Decision]] = defaultdict(list)
        for decision in (located.decision for located in decided.located):
            if decision.verb in (Verb.NOT_LINK, Verb.NO_AUTHORITY):
                for target in decision.targets:
                    self._by_heading[fold(f"{target.heading} {target.title}")].append(decision)

    def of_field(self, field: Field, entities: Sequence[Entity]) -> Refusal:
        """Return what was refused for a field, whose entities are given the widest first."""
        decided = self._decided
        refused = {
            number for entity in entities for member in entity.members for number in decided.refused.get(member, ())
        }
        # A term means the same in every record, whatever follows it. A name may not, and has an entity to ask.
        labels = leading_labels(field) if is_term(field) else []
        on_parts = [self._by_heading.get(fold(label), []) for label in labels]
        refused.update(number for decisions in on_parts for each in decisions for number in each.authorities)
        if on_parts:
            has_none = any(each.verb is Verb.NO_AUTHORITY for each in on_parts[-1])
        else:
            has_none = len(entities) > 1 and not decided.no_authority.isdisjoint(entities[-1].members)
        return Refusal(frozenset(refused), has_none)
