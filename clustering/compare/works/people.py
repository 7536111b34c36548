"""Who made a work: its creators, translators, performers and directors."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from clustering.records import Contributor, Identifier, Work
from clustering.text.credits import translation_credits, translators_in
from clustering.text.folding import fold
from clustering.text.word_lists import synonyms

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
        if self.agent and other.agent:
            return self.agent == other.agent
        return any(identifier in other.identifiers for identifier in self.identifiers)

    def is_like(self, other: "Credit") -> bool:
        """Within the records of one title, a surname and an initial are enough to recognise someone."""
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
        """A subordinate unit of the other body. A jurisdiction alone is too wide a parent to count."""
        opening = self.words[: len(other.words)]
        return self.corporate and other.corporate and len(opening) > _LONGEST_JURISDICTION and opening == other.words

    def is_named_in(self, folded: str) -> bool:
        text = f" {folded} "
        return f" {self.surname} " in text


class Makers(NamedTuple):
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
    """`performed` is for a recording, whose added entries without a role are mostly its performers."""
    if not (work.contributors or work.statements):
        return _NOBODY
    known = synonyms("work_roles")
    translated = [part for statement in work.statements for part in translation_credits(statement)]
    creators = [read_credit(contributor) for contributor in work.contributors if contributor.primary]
    agents = {creator.agent for creator in creators if creator.agent}
    by_role: dict[str, list[Credit]] = {"": [], "trl": [], "prf": [], "drt": []}
    seen: set[str] = set()
    for contributor in work.contributors:
        credit = read_credit(contributor)
        roles = {known.get(role, "other") for role in contributor.roles}
        seen |= roles
        added = not contributor.primary and credit.agent not in agents
        if added and not roles and not credit.corporate and any(map(credit.is_named_in, translated)):
            roles = {"trl"}
        if added and roles != {"fmo"}:
            by_role[""].append(credit)
        for role in roles or (["prf"] if performed and added else []):
            if role in by_role:
                by_role[role].append(credit)
    transcribed = [_transcribed(name) for statement in work.statements for name in translators_in(statement)]
    translators = by_role["trl"] or [name for name in transcribed if not any(map(name.is_like, creators))]
    groups = creators, by_role[""], translators, by_role["prf"], by_role["drt"]
    first, others, translating, performers, directors = (tuple(dict.fromkeys(group)) for group in groups)
    return Makers(first, others, translating, performers, directors, frozenset(seen))


@lru_cache(maxsize=1 << 13)
def read_credit(contributor: Contributor) -> Credit:
    every = fold(contributor.name).split()
    if contributor.corporate:
        return Credit(contributor.agent, " ".join(every), tuple(every), (), True, contributor.identifiers)
    words = tuple(word for word in every if not word[0].isdigit())
    surname = [word for word in fold(contributor.name.partition(",")[0]).split() if not word[0].isdigit()]
    years = tuple(word for word in every if word.isdigit())
    return Credit(contributor.agent, "".join(surname[-1:]), words, years, False, contributor.identifiers)


def shared(ours: Iterable[Credit], theirs: Sequence[Credit]) -> list[Credit]:
    """Those of ours who are among theirs."""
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
