"""Lists the subjects of each Work, and the Works on each subject."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from clustering.records import Agent, Concept, Kind, Work
from clustering.text.folding import fold
from reconcile.model.mentions import Mention, title_of

if TYPE_CHECKING:
    from reconcile.web.run_index import RunIndex


@dataclass(frozen=True, slots=True)
class Subjects:
    """The subjects of a run: concepts, and the agents and works that other works are about.

    Vocabularies often have the same heading. Their entities stay apart, but a reader browses them as one subject, for
    which the most used of them stands.
    """

    same_heading: dict[int, list[int]]
    """For each concept, all that have its heading, the most used first."""
    of_work: dict[int, list[int]]
    works: dict[int, list[int]]

    def standing_for(self, at: int) -> int:
        """Return the entity under which a subject's Works are listed."""
        return self.same_heading.get(at, [at])[0]

    def works_on(self, at: int) -> list[int]:
        """Return the Works that have a subject."""
        return self.works.get(self.standing_for(at), [])


def find_subjects(index: "RunIndex") -> Subjects:
    """Return the subjects of a run's described Works."""
    subjects = Subjects(_group_by_heading(index), {}, {})
    for at, entity in enumerate(index.entities):
        subject = index.listed_as(at) if isinstance(entity.record, Work) else subjects.standing_for(at)
        for work in _works_about(index, at):
            if index.listed_as(work) != subject and subject not in subjects.of_work.setdefault(work, []):
                subjects.of_work[work].append(subject)
                subjects.works.setdefault(subject, []).append(work)
    return subjects


def _group_by_heading(index: "RunIndex") -> dict[int, list[int]]:
    groups = defaultdict(list)
    for at, entity in enumerate(index.entities):
        if isinstance(entity.record, Concept):
            # What a work is (its genre) differs from what it is about, even in the same words.
            groups[entity.kind is Kind.GENRE, fold(entity.label)].append(at)
    ordered = (sorted(group, key=lambda at: -index.entities[at].uses) for group in groups.values())
    return {at: group for group in ordered for at in group}


def _works_about(index: "RunIndex", at: int) -> Iterator[int]:
    entity = index.entities[at]
    if isinstance(entity.record, Agent):
        yield from index.about(at) if entity.record.subject_of else ()
        return
    for mention in map(index.mentions.__getitem__, entity.members):
        if isinstance(mention.record, Concept) or "subject" in getattr(mention.record, "cited_as", ()):
            works = (index.own_work[id] for id in index.records_of(mention) if id in index.own_work)
            yield from (index.entity_of[work] for work in works if _is_subject(mention, index.mentions[work]))


def _is_subject(mention: Mention, work: Mention) -> bool:
    """Return whether a record uses a heading as a subject. A title that records share may be another's series."""
    if not (isinstance(cited := mention.record, Work) and isinstance(work.record, Work)):
        return True
    return any(relation.type == "subject" and relation.title == title_of(cited) for relation in work.record.relations)
