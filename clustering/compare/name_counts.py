"""Counts the names and subjects of the input, from which `Rarity` is estimated."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple, Self
from zlib import crc32

from clustering.dividing import divide_mapping
from clustering.records import Agent, Heading, Kind
from clustering.text.names import parse_name
from clustering.text.personal_names import PersonalName
from clustering.text.topics import topics_in

WIDESPREAD = 12
"""A subject, series or publisher that goes with this many distinct names says little about any one of them."""
_SAMPLE = 4_000

_Years = tuple[int, int] | None
Bearer = tuple[tuple[str, ...], str, _Years, _Years, frozenset[str] | None, tuple[int, str] | None]
"""Surname, first forename, birth, death, a qualifier in place of dates, and numeration with generation."""


class Life(NamedTuple):
    """The dates of one bearer of a name, and how many records give them."""

    records: int
    birth: _Years
    death: _Years


@dataclass(slots=True)
class NameCounts:
    """Counts over a batch of agents. Those of the batches add up to those of the whole input."""

    bearers: dict[str, tuple[Bearer, ...]] = field(default_factory=dict)
    """By the key of their name."""
    headings: dict[str, Heading] = field(default_factory=dict)
    """The first heading that was seen for each name key."""
    dated: Counter[tuple[str, _Years, _Years]] = field(default_factory=Counter)
    """How many records give each name key with each birth and death."""
    headings_by_value: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """For a subject, series or publisher, checksums of the first few headings that go with it."""
    topics: dict[tuple[Heading, ...], set[str]] = field(default_factory=dict)
    """Topic words by heading, for every nth agent of the input."""

    @classmethod
    def of(cls, agents: Sequence[Agent], start: int = 0, total: int = 0) -> Self:
        """Count some agents. For a batch, `start` and `total` say where it stands among all the agents."""
        counts = cls()
        people = [agent for agent in agents if agent.kind in (Kind.PERSON, Kind.AGENT)]
        uses = Counter(
            (heading, agent.kind)
            for agent in people
            for heading in agent.headings
            for _ in range(len(agent.records) or 1)
        )
        for (heading, kind), records in uses.items():
            if isinstance(name := parse_name(heading, kind), PersonalName):
                counts._add_name(heading, name, records)
        headings_by_value = counts.headings_by_value
        for agent in agents:
            if agent.headings and (values := agent.subjects + agent.series + agent.publishers):
                checksum = crc32(repr(tuple(agent.headings[0])).encode())
                for value in values:
                    if len(checksums := headings_by_value.get(value, ())) < WIDESPREAD and checksum not in checksums:
                        headings_by_value[value] = (*checksums, checksum)
        step = (total or len(agents)) // _SAMPLE + 1
        for agent in agents[-start % step :: step]:
            texts = agent.titles + agent.subject_of + agent.subjects
            counts.topics.setdefault(agent.headings, set()).update(*map(topics_in, texts))
        return counts

    def _add_name(self, heading: Heading, name: PersonalName, records: int) -> None:
        key, bearer = name.key, _bearer(name)
        self.headings.setdefault(key, heading)
        self.bearers[key] = tuple({*self.bearers.get(key, ()), bearer})
        if name.dates.birth or name.dates.death:
            self.dated[key, bearer[2], bearer[3]] += records

    def inverted_names(self) -> Iterator[Bearer]:
        """Yield one bearer of each name that has a surname."""
        return (name for names in self.bearers.values() if (name := max(names, key=itemgetter(0)))[0])

    def shared_names(self) -> Iterator[str]:
        """Yield the key of each name that several people bear."""
        return (key for key, names in self.bearers.items() if len(names) > 1 and _are_several(names))

    def widespread_values(self) -> Iterator[str]:
        """Yield each subject, series and publisher that goes with many names."""
        return (value for value, headings in self.headings_by_value.items() if len(headings) >= WIDESPREAD)

    def lives(self, key: str) -> tuple[Life, ...]:
        """Return the bearers of a name, the best attested first; none unless dates alone tell them apart."""
        bearers = self.bearers[key]
        if any(qualifier or numeration for *_, qualifier, numeration in bearers):
            return ()
        dates = {(birth, death) for _, _, birth, death, _, _ in bearers if birth or death}
        lives: list[Life] = []
        for life in sorted(
            (Life(self.dated[key, *years], *years) for years in dates), key=lambda life: (-life.records, repr(life))
        ):
            # "1920-" and "1920-1999" are one life.
            same = next((at for at, known in enumerate(lives) if life.birth and known.birth == life.birth), None)
            if same is None:
                lives.append(life)
            else:
                lives[same] = Life(lives[same].records + life.records, life.birth, lives[same].death or life.death)
        return tuple(sorted(lives, key=lambda life: -life.records))

    def divided(self, count: int) -> list["NameCounts"]:
        """Return these counts in `count` parts, with all that is known of one name or value in the same part."""
        return list(
            map(
                NameCounts,
                divide_mapping(self.bearers, count),
                divide_mapping(self.headings, count),
                map(Counter, divide_mapping(self.dated, count, itemgetter(0))),
                divide_mapping(self.headings_by_value, count),
                divide_mapping(self.topics, count, lambda headings: headings[0].label if headings else ""),
            )
        )

    def update(self, later: "NameCounts") -> None:
        """Add the counts of a later batch."""
        self.dated.update(later.dated)
        for key, heading in later.headings.items():
            self.headings.setdefault(key, heading)
        for key, names in later.bearers.items():
            self.bearers[key] = tuple({*known, *names}) if (known := self.bearers.get(key)) else names
        for value, checksums in later.headings_by_value.items():
            if len(earlier := self.headings_by_value.get(value, ())) < WIDESPREAD:
                self.headings_by_value[value] = tuple({*earlier, *checksums}) if earlier else checksums
        for headings, topics in later.topics.items():
            self.topics.setdefault(headings, set()).update(topics)


def _are_several(names: Collection[Bearer]) -> bool:
    """Whether the dates or additions of one name show that more than one person bears it."""
    _, _, births, deaths, qualifiers, numerations = (set(filter(None, values)) for values in zip(*names, strict=True))
    apart = (max(first for first, _ in spans) - min(last for _, last in spans) for spans in (births, deaths) if spans)
    return max(apart, default=0) > 1 or len(qualifiers) > 1 or len(numerations) > 1


def _bearer(name: PersonalName) -> Bearer:
    birth, death = name.dates.birth, name.dates.death
    return (
        name.surname,
        name.forenames[0] if name.forenames else "",
        (birth.first, birth.last) if birth else None,
        (death.first, death.last) if death else None,
        name.qualifier if name.qualifier and not name.dates else None,
        (name.numeration, name.generation) if name.numeration or name.generation else None,
    )
