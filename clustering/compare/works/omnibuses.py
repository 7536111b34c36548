"""Finds the volumes that hold two works: those whose title goes on to another title by the same author."""

import re
from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import dataclass, field
from operator import itemgetter

from rapidfuzz import fuzz

from clustering.compare.works.features import WorkFeatures
from clustering.compare.works.titles import ParsedTitle, parse_title
from clustering.dividing import divide
from clustering.records import Work
from clustering.text.titles import spelling_key, split_title, title_key

_LONGEST_TITLE = 9
_MOST_AUTHORS = 3
_MISTYPED = 90
# A second title follows a semicolon, and may have a subtitle of its own; or it follows "and" with a comma.
_SECOND_TITLE = re.compile(r"\s;\s[^;]{1,200}\s:\s|(?:^|\s;\s)\[?(?:and|und|et|og|och)\]?,\s")
_SENTENCES = re.compile(r"\s;\s|(?<=\w\w\w)\.\s")
_AND = frozenset({"and", "und", "et", "y", "e", "og", "och", "en", "ja", "i"})


@dataclass(slots=True)
class Omnibuses:
    """Collects titles by author, a Work at a time, to find those volumes at the end."""

    _titles: set[tuple[str, str]] = field(default_factory=set)
    _parsed_titles: set[tuple[str, ParsedTitle]] = field(default_factory=set)
    _evident: set[str] = field(default_factory=set)
    _sentences: set[tuple[str, str, str]] = field(default_factory=set)
    """An author, a later sentence of a subtitle, and the whole title."""

    def add(self, features: WorkFeatures) -> None:
        """Note the titles of one Work."""
        for agent in _authors(features):
            self._titles.update((agent, name.main) for name in features.names if not name.generic)
            self._titles.update((agent, title.name) for title in features.uniform if not title.collective)
            self._parsed_titles.update((agent, name) for name in features.names)
            for title in features.work.titles:
                if (name := parse_title(title)).subtitle or name.label:
                    subtitle = title.subtitle or split_title(title.main)[1]
                    if _SECOND_TITLE.search(subtitle) or _traces_subtitle(features.work, name):
                        self._evident.add(name.whole)
                    later = {spelling_key(title_key(part)) for part in _SENTENCES.split(subtitle)[1:]}
                    self._sentences.update((agent, key, name.whole) for key in later - {name.main})

    def divided(self, count: int) -> list["Omnibuses"]:
        """Return what has been collected in `count` parts, with all the titles of one author in the same part."""
        author = itemgetter(0)
        titles, parsed = divide(self._titles, count, author), divide(self._parsed_titles, count, author)
        evident, sentences = divide(self._evident, count, str), divide(self._sentences, count, author)
        return list(map(Omnibuses, titles, parsed, evident, sentences))

    def update(self, other: "Omnibuses") -> None:
        """Add what another batch has collected."""
        self._titles |= other._titles
        self._parsed_titles |= other._parsed_titles
        self._evident |= other._evident
        self._sentences |= other._sentences

    def titles(self) -> frozenset[str]:
        """Return the whole titles of those volumes, since records divide one title in different ways."""
        titles, sizes = self._titles, Counter(agent for agent, _ in self._titles)
        joined = (
            name.whole for agent, name in self._parsed_titles if sizes[agent] > 1 and _joins_two(name, agent, titles)
        )
        continued = (whole for agent, key, whole in self._sentences if (agent, key) in titles)
        return frozenset(self._evident.union(joined, continued))


def _authors(features: WorkFeatures) -> list[str]:
    makers = features.makers
    return [credit.agent for credit in makers.creators or makers.others[:_MOST_AUTHORS] if not credit.corporate]


def _traces_subtitle(work: Work, name: ParsedTitle) -> bool:
    """Whether the record has a name/title entry for its subtitle, which is then a second work."""
    return bool(name.subtitle) and any(
        relation.creator
        and relation.type in ("part", "relatedto")
        and fuzz.ratio(title_key(relation.title), name.subtitle) >= _MISTYPED
        for relation in work.relations
    )


def _joins_two(name: ParsedTitle, agent: str, titles: Set[tuple[str, str]]) -> bool:
    """Return whether a title is two of its author's other titles, joined by "and" or as title and subtitle."""

    def is_title(words: Sequence[str]) -> bool:
        key = spelling_key(title_key(" ".join(words)))
        return key != name.main and (agent, key) in titles

    words = (name.subtitle or name.label).removeprefix("and ").split()[:_LONGEST_TITLE]
    if any(is_title(words[:end]) for end in range(min(2, len(words)) or 1, len(words) + 1)):
        return True
    words = name.key.split()
    return any(
        words[index] in _AND and is_title(words[:index]) and is_title(words[index + 1 :])
        for index in range(2, len(words) - 2)
    )
