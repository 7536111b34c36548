"""Finds the bodies, works and subjects that a heading might be."""

import re

from rapidfuzz import fuzz

from clustering.records import Agent, Concept, Heading, Work
from clustering.text.folding import fold
from sources.index.forms import creator_form, personal_names, plain_name, title_forms, titles_of
from sources.index.keys import ABBREVIATED, BODY, INVERTED, WORK, body_keys, label_key, work_qualifier
from sources.index.shortlist import CROWD, Shortlist
from sources.index.store import Store

_FORMS_SOUGHT = 8
_NEIGHBOURS = 6
_ALIKE = 85
_SCAN = 256
_CITED_BY_URI = ("lc", "wikidata")
_PARTS = re.compile(r"(?<=\w\w)\. |, ")


def find_bodies(store: Store, agent: Agent) -> Shortlist:
    scores: dict[int, float] = {}
    cut = False

    def note(number: int, score: float) -> None:
        scores[number] = max(score, scores.get(number, 0))

    for heading in (agent.headings + agent.variants)[:_FORMS_SOUGHT]:
        if not (name := plain_name(heading)):
            continue
        keys = body_keys(name)
        for _, number, _ in store.equal(label_key(heading.label), CROWD):
            note(number, 102)
        namesakes = store.equal(keys[0], CROWD + 1)
        cut |= len(namesakes) > CROWD
        for _, number, _ in namesakes:
            note(number, 101)
        # Another file may leave out the parent body, or give a place or a year as a further part.
        parts = [plain_name(Heading(part)) for part in _PARTS.split(heading.label)]
        shorter = {BODY + " ".join(some) for some in (parts[:-1], parts[1:], parts[-1:], parts[:1]) if some}
        for _, number, _ in store.among(sorted(shorter), _NEIGHBOURS) if len(parts) > 1 else ():
            note(number, _ALIKE)
        # A slip or another order of words is only supposed where no one has the name as it is.
        for key in keys[:1] if namesakes else keys:
            for filed, number, _ in store.around(key, _NEIGHBOURS):
                if score := _likeness(key[1:], filed[1:]):
                    note(number, score)
    ranked = sorted(scores, key=lambda number: (-scores[number], number))
    return Shortlist.of(ranked[: max(_NEIGHBOURS + 2, sum(score > 100 for score in scores.values()))], cut)


def count_bodies(store: Store, agent: Agent) -> int:
    keys = sorted({body_keys(plain_name(heading))[0] for heading in agent.headings[:_FORMS_SOUGHT]})
    return len({number for _, number, _ in store.among(keys, _SCAN)})


def find_works(store: Store, work: Work) -> Shortlist:
    """Those with a title and the creator in common, nearest first in what their access points add to the title."""
    primary = [contributor for contributor in work.contributors if contributor.primary]
    creators = {""}
    for contributor in (primary or work.contributors)[:3]:
        creators.add(creator_form(contributor.name))
        creators.update(creator_form(name.surname) for name in personal_names(Heading(contributor.name))[:1])
        creators.update(
            identifier.value for identifier in contributor.identifiers if identifier.scheme in _CITED_BY_URI
        )
    qualifier = work_qualifier(work)
    ranks: dict[int, tuple[bool, int, float]] = {}
    cut = False
    for place, title in enumerate(titles_of(work)[:_FORMS_SOUGHT]):
        rest = fold(title)
        for form in sorted(title_forms(title)):
            wanted = qualifier or rest.partition(form)[2].strip()
            for creator in sorted(creators):
                opening = f"{WORK}{form},{creator},"
                entries = store.starting(opening, _SCAN)
                if len(entries) == _SCAN:
                    cut = True
                    entries += store.around(opening + wanted, CROWD)
                for key, number, _ in entries:
                    if key.startswith(opening):
                        filed = key[len(opening) :]
                        rank = bool(primary) and not creator, place, -fuzz.ratio(wanted, filed) if filed else -99.0
                        ranks[number] = min(rank, ranks.get(number, rank))
    ranked = sorted(ranks, key=lambda number: (ranks[number], number))
    # Access points are unique, so one that agrees in full has no rival among those that were left out.
    settled = bool(ranked) and ranks[ranked[0]][2] <= -99
    return Shortlist(ranked[: 2 * CROWD], (cut or len(ranked) > 2 * CROWD) and not settled)


def find_labels(store: Store, concept: Concept) -> Shortlist:
    """Subjects with this label, and the names that may serve as one. The caller checks their whole labels."""
    keys: set[str] = set()
    for heading in (concept.headings + concept.variants)[:_FORMS_SOUGHT]:
        keys.update((label_key(heading.label), BODY + fold(heading.label)))
        if "--" not in heading.label:
            for surname, forenames in personal_names(heading)[:1]:
                keys.update(f"{mark}{surname},{forenames}" for mark in (INVERTED, ABBREVIATED))
    return Shortlist(list(dict.fromkeys(number for _, number, _ in store.among(sorted(keys), _SCAN))))


def _likeness(name: str, other: str) -> float:
    if other.startswith(name + " ") or name.startswith(other + " "):
        return max(fuzz.ratio(name, other), _ALIKE - 1)
    return fuzz.ratio(name, other, score_cutoff=_ALIKE)
