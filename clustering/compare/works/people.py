"""Reads who made a Work: its creators, translators, performers and directors."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from clustering.records import Contributor, Identifier, Work
from clustering.text.credits import translation_credits, translators_in
from clustering.text.letter_forms import fold_letters
from clustering.text.word_lists import synonyms

_ADDED_ENTRY = ""
_FEW = 30
_LONGEST_JURISDICTION = 3


class Credit(NamedTuple):
    """An agent that a record traces, or a name that it only transcribes."""

    agent: str
    surname: str
    """The last word of the surname; of a body, its whole name."""
    words: tuple[str, ...]
    years: tuple[str, ...] = ()
    corporate: bool = False
    identifiers: tuple[Identifier, ...] = ()

    def is_same(self, other: "Credit") -> bool:
        """Return whether the two are in one cluster, or have one identifier."""
        if self.agent and other.agent:
            return self.agent == other.agent
        return any(identifier in other.identifiers for identifier in self.identifiers)

    def is_like(self, other: "Credit") -> bool:
        """Return whether the two may be one agent.

        Within the records of one title, a surname and an initial are enough to recognise someone.
        """
        if self.is_same(other):
            return True
        if self.corporate or other.corporate:
            return self.words == other.words
        if self.surname not in other.words and other.surname not in self.words:
            return False
        if self.years and other.years and set(self.years).isdisjoint(other.years):
            return False
        surname = self.surname if self.surname in other.words else other.surname
        ours, theirs = ({word[0] for word in credit.words if word != surname} for credit in (self, other))
        return not ours or not theirs or not ours.isdisjoint(theirs)

    def is_within(self, other: "Credit") -> bool:
        """Return whether this is a subordinate unit of the other body. A jurisdiction is too wide a parent to count."""
        opening = self.words[: len(other.words)]
        return self.corporate and other.corporate and len(opening) > _LONGEST_JURISDICTION and opening == other.words

    def is_named_in(self, folded: str) -> bool:
        """Return whether a folded text has the surname."""
        text = f" {folded} "
        return f" {self.surname} " in text


class Makers(NamedTuple):
    """A Work's contributors, by role."""

    creators: tuple[Credit, ...]
    others: tuple[Credit, ...]
    """Every other contributor, but for owners, publishers and their like."""
    translators: tuple[Credit, ...]
    performers: tuple[Credit, ...]
    directors: tuple[Credit, ...]
    roles: frozenset[str]

    @property
    def personal(self) -> bool:
        return any(not creator.corporate for creator in self.creators)


_NOBODY = Makers((), (), (), (), (), frozenset())


def read_makers(work: Work, performed: bool) -> Makers:
    """Sort a Work's contributors by role. `performed` is for a recording or a film."""
    if not (work.contributors or work.statements):
        return _NOBODY
    creators = [read_credit(contributor) for contributor in work.contributors if contributor.primary]
    by_role, roles = _credits_by_role(work, {creator.agent for creator in creators if creator.agent}, performed)
    transcribed = [_transcribed(name) for statement in work.statements for name in translators_in(statement)]
    translators = by_role["trl"] or [name for name in transcribed if not any(map(name.is_like, creators))]
    groups = creators, by_role[_ADDED_ENTRY], translators, by_role["prf"], by_role["drt"]
    primary, others, translating, performers, directors = (tuple(dict.fromkeys(group)) for group in groups)
    return Makers(primary, others, translating, performers, directors, roles)


def _credits_by_role(
    work: Work, creators: set[str], performed: bool
) -> tuple[defaultdict[str, list[Credit]], frozenset[str]]:
    """Return the contributors under each relator code, and the codes that the record itself gives."""
    known = synonyms("work_roles")
    translation_notes = [part for statement in work.statements for part in translation_credits(statement)]
    by_role: defaultdict[str, list[Credit]] = defaultdict(list)
    stated: set[str] = set()
    for contributor in work.contributors:
        credit = read_credit(contributor)
        roles = {known.get(role, "other") for role in contributor.roles}
        stated |= roles
        if not contributor.primary and credit.agent not in creators:
            roles = roles or _implied_roles(credit, translation_notes, performed)
            # A former owner had no part in making the work.
            if roles != {"fmo"}:
                by_role[_ADDED_ENTRY].append(credit)
        for role in roles:
            by_role[role].append(credit)
    return by_role, frozenset(stated)


def _implied_roles(credit: Credit, translation_notes: Sequence[str], performed: bool) -> set[str]:
    """Return the role of an added entry that states none. On a recording, those are mostly performers."""
    if not credit.corporate and any(map(credit.is_named_in, translation_notes)):
        return {"trl"}
    return {"prf"} if performed else set()


@lru_cache(maxsize=1 << 13)
def read_credit(contributor: Contributor) -> Credit:
    """Return a contributor with the words of the name."""
    every = fold_letters(contributor.name).split()
    if contributor.corporate:
        return Credit(contributor.agent, " ".join(every), tuple(every), (), True, contributor.identifiers)
    words = tuple(word for word in every if not word[0].isdigit())
    surname = [word for word in fold_letters(contributor.name.partition(",")[0]).split() if not word[0].isdigit()]
    years = tuple(word for word in every if word.isdigit())
    return Credit(contributor.agent, "".join(surname[-1:]), words, years, False, contributor.identifiers)


def credits_in_common(ours: Iterable[Credit], theirs: Sequence[Credit]) -> list[Credit]:
    """Return those of ours who are among theirs."""
    agents = {credit.agent for credit in theirs if credit.agent}
    if len(theirs) <= _FEW:
        return [credit for credit in ours if credit.agent in agents or any(map(credit.is_like, theirs))]
    by_surname: defaultdict[str, list[Credit]] = defaultdict(list)
    for credit in theirs:
        by_surname[credit.surname].append(credit)
    return [
        credit
        for credit in ours
        if credit.agent in agents or any(map(credit.is_like, by_surname.get(credit.surname, [])[:_FEW]))
    ]


def _transcribed(name: str) -> Credit:
    words = tuple(name.split())
    return Credit("", words[-1], words)
