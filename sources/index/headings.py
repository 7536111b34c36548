"""Searches an index for the bodies, works and subjects that a heading might be."""

import re
from collections.abc import Iterator

from rapidfuzz import fuzz

from clustering.records import Agent, Concept, Heading, Work
from clustering.text.folding import fold
from sources.index.filing_forms import (
    body_name,
    creator_form,
    filing_names,
    in_all_letter_forms,
    title_forms,
    titles_of,
)
from sources.index.keys import ABBREVIATED, BODY, INVERTED, UNIT, WORK, body_keys, label_key, work_qualifier
from sources.index.shortlist import MOST_NAMESAKES, Shortlist
from sources.index.store import IndexFile, KeyEntry

_FORMS_SOUGHT = 8
_NEIGHBOURS = 6
# A body's score is a string similarity of up to 100, or one of the two above that.
_ALIKE = 85
_SAME_NAME = 101
_SAME_LABEL = 102
_QUALIFIER_AGREES = 99.0
_SCAN_LIMIT = 256
_CITED_BY_URI = ("lc", "wikidata")
_PARTS = re.compile(r"(?<=\w\w)\. |[,;:] | [-–—/] |[\"“”«»]| of the ")
_MOST_PARTS = 8
# "10th Annual", "II", "Di 10 jie", or a closing year.
_COUNT = re.compile(r"^(?:di )?(?:\d+\w{0,3}|[ivx]+) (?:annual |jie )?| \d{4}$")


def find_bodies(store: IndexFile, agent: Agent) -> Shortlist:
    """Return the records that may be this body or meeting, the most alike first."""
    scores: dict[int, float] = {}
    truncated = False
    for heading in in_all_letter_forms(agent)[:_FORMS_SOUGHT]:
        if not (name := body_name(heading)):
            continue
        keys = body_keys(name)
        namesakes = store.with_key(keys[0], MOST_NAMESAKES + 1)
        truncated |= len(namesakes) > MOST_NAMESAKES
        for number, score in _scored_bodies(store, heading, keys, namesakes):
            scores[number] = max(score, scores.get(number, 0))
    ranked = sorted(scores, key=lambda number: (-scores[number], number))
    exact = sum(score >= _SAME_NAME for score in scores.values())
    return Shortlist.of(ranked[: max(2 * _NEIGHBOURS, exact)], truncated)


def _scored_bodies(
    store: IndexFile, heading: Heading, keys: tuple[str, ...], namesakes: list[KeyEntry]
) -> Iterator[tuple[int, float]]:
    """Yield the number and score of each record that is like one heading."""
    for _, number, _ in store.with_key(label_key(heading.label), MOST_NAMESAKES):
        yield number, _SAME_LABEL
    for _, number, _ in namesakes:
        yield number, _SAME_NAME
    for _, number, _ in _with_fewer_parts(store, heading):
        yield number, _ALIKE
    # A typing error or another order of words is only supposed where no one has the name as it is.
    for key in keys[:1] if namesakes else keys:
        for filed, number, _ in store.around(key, _NEIGHBOURS):
            if score := _likeness(key[1:], filed[1:]):
                yield number, score


def _with_fewer_parts(store: IndexFile, heading: Heading) -> list[KeyEntry]:
    """Return the bodies named by part of the heading. Another file may leave out a parent body, a place or a year."""
    parts = list(filter(None, (body_name(Heading(part)) for part in _PARTS.split(heading.label))))[:_MOST_PARTS]
    names = {" ".join(kept) for kept in (parts[:-1], parts[1:], parts[::-1])} | set(parts)
    names |= {_COUNT.sub("", name) for name in names}
    keys = sorted(prefix + name for name in names - {""} for prefix in (BODY, UNIT))
    return [entry for key in keys for entry in store.with_key(key, _NEIGHBOURS)]


def count_bodies(store: IndexFile, agent: Agent) -> int:
    """Return how many records have the body's name, whatever their qualifiers."""
    keys = sorted({body_keys(body_name(heading))[0] for heading in agent.headings[:_FORMS_SOUGHT]})
    return len({number for _, number, _ in store.with_any_key(keys, _SCAN_LIMIT)})


def find_works(store: IndexFile, work: Work) -> Shortlist:
    """Return the works with a title and the creator in common, nearest first in what follows the title."""
    has_primary = any(contributor.primary for contributor in work.contributors)
    creators = _creator_forms(work)
    ranks: dict[int, tuple[bool, int, float]] = {}
    truncated = False
    for position, form, qualifier in _titles_to_search(work):
        for creator in creators:
            likenesses, some_unread = _works_under(store, f"{WORK}{form},{creator},", qualifier)
            truncated |= some_unread
            # A work that has an author is unlikely to be one that is entered under its title.
            lacks_creator = has_primary and not creator
            for number, likeness in likenesses:
                rank = lacks_creator, position, -likeness
                ranks[number] = min(rank, ranks.get(number, rank))
    ranked = sorted(ranks, key=lambda number: (ranks[number], number))
    # Access points are unique, so one that agrees in full has no rival among those that were left out.
    agrees_in_full = bool(ranked) and -ranks[ranked[0]][2] >= _QUALIFIER_AGREES
    truncated |= len(ranked) > 2 * MOST_NAMESAKES
    return Shortlist(ranked[: 2 * MOST_NAMESAKES], truncated and not agrees_in_full)


def _creator_forms(work: Work) -> list[str]:
    """Return what the work may be filed under: no creator, a word of a creator's name, or a creator's identifier."""
    primary = [contributor for contributor in work.contributors if contributor.primary]
    forms = {""}
    for contributor in (primary or work.contributors)[:3]:
        forms.add(creator_form(contributor.name))
        forms.update(creator_form(name.surname) for name in filing_names(Heading(contributor.name))[:1])
        forms.update(value for scheme, value in contributor.identifiers if scheme in _CITED_BY_URI)
    return sorted(forms)


def _titles_to_search(work: Work) -> Iterator[tuple[int, str, str]]:
    """Yield each form of each title, after the title's position and before the qualifier to expect with it."""
    qualifier = work_qualifier(work)
    for position, title in enumerate(titles_of(work)[:_FORMS_SOUGHT]):
        folded = fold(title)
        for form in sorted(title_forms(title)):
            yield position, form, qualifier or folded.partition(form)[2].strip()


def _works_under(store: IndexFile, prefix: str, qualifier: str) -> tuple[list[tuple[int, float]], bool]:
    """Return the works under a title and creator, with how alike their qualifiers are; and whether some went unread."""
    entries = store.starting(prefix, _SCAN_LIMIT)
    truncated = len(entries) == _SCAN_LIMIT
    if truncated:
        entries += store.around(prefix + qualifier, MOST_NAMESAKES)
    likenesses = []
    for key, number, _ in entries:
        if key.startswith(prefix):
            filed = key[len(prefix) :]
            # An access point with no qualifier names the work itself, which is always a good candidate.
            likenesses.append((number, fuzz.ratio(qualifier, filed) if filed else _QUALIFIER_AGREES))
    return likenesses, truncated


def find_labels(store: IndexFile, concept: Concept) -> Shortlist:
    """Return the subjects with this label, and the names that may serve as one. The caller checks whole labels."""
    keys: set[str] = set()
    for heading in (concept.headings + concept.variants)[:_FORMS_SOUGHT]:
        keys.update((label_key(heading.label), BODY + fold(heading.label)))
        if "--" not in heading.label:
            for surname, forenames in filing_names(heading)[:1]:
                keys.update(f"{prefix}{surname},{forenames}" for prefix in (INVERTED, ABBREVIATED))
    return Shortlist(list(dict.fromkeys(number for _, number, _ in store.with_any_key(sorted(keys), _SCAN_LIMIT))))


def _likeness(name: str, other: str) -> float:
    """Return the similarity of two names; 0 if they are not alike, and neither is the other with more words."""
    if other.startswith(name + " ") or name.startswith(other + " "):
        return max(fuzz.ratio(name, other), _ALIKE - 1)
    return fuzz.ratio(name, other, score_cutoff=_ALIKE)
