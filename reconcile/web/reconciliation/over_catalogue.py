"""Answers queries from the entities of a run, choosing among them as `enrich` chooses among authorities."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from threading import Lock
from typing import Any, NamedTuple

from clustering.engine.linking import choose
from clustering.factory import LEVEL_OF_RECORD, make_rules
from clustering.findings import Thresholds
from clustering.frozen import changed
from clustering.levels import Rules
from clustering.pooling import pool
from clustering.records import Agent, Contributor, Heading, Kind, Work, distinct
from reconcile.review.display import label_of
from reconcile.web import views
from reconcile.web.reconciliation.matching import AGENTS, TYPES, Matcher, ScoredEntity, ServiceEntity
from reconcile.web.run_index import RunIndex
from reconcile.web.search.index import SearchIndex
from reconcile.web.wording import is_described
from sources.base import AuthorityRecord

_MOST_COMPARED = 400
_SEARCHED = 10


class _Level(NamedTuple):
    """One level's rules, with its entities' records and block keys."""

    rules: Rules[Any]
    records: dict[int, Any]
    blocks: dict[str, list[int]]


class CatalogueMatcher(Matcher):
    """Matches queries with the entities of a run. It uses neither a model nor an index's counts of namesakes."""

    def __init__(self, index: RunIndex, search: SearchIndex) -> None:
        self._index, self._search = index, search
        self._levels: dict[type, _Level] = {}
        self._kinds: dict[Kind, set[int]] = {}
        self._lock = Lock()
        self.name, self.space = index.served.name, index.served.base_uri

    def candidates(self, record: AuthorityRecord, text: str) -> Iterator[ScoredEntity]:
        if isinstance(record, Work):
            record = changed(record, contributors=distinct(self._credited(part, text) for part in record.contributors))
        return (scored for _, scored in self._judged(record, text))

    def suggest(self, text: str, kinds: Sequence[Kind], limit: int) -> list[ServiceEntity]:
        among = set().union(*map(self._of_kind, kinds)) if kinds else self._suggested
        return [self._service_entity(at) for at in self._search.find(text, limit, among=among).best]

    def entity(self, id: str) -> ServiceEntity | None:
        at = self._index.find(id)
        return None if at is None else self._service_entity(at)

    @cached_property
    def _suggested(self) -> set[int]:
        """What is suggested when no type is given: agents, and works as far as no Opus stands for them."""
        index = self._index
        works = self._of_kind(Kind.HUB) | {at for at in self._of_kind(Kind.WORK) if is_described(index.entities[at])}
        return self._of_kind(Kind.AGENT) | {at for at in works if index.top(at) == at}

    def _judged(self, record: Any, text: str) -> Iterator[tuple[int, ScoredEntity]]:
        """Yield the likely candidates for a record, each with its entity's position."""
        rules, records, blocks = self._level(type(record))
        # An agent of another kind is still a rival.
        among = self._of_kind(Kind.AGENT if isinstance(record, Agent) else record.kind)
        keys = [*rules.blocks(record), *map(repr, record.identifiers)] if text else map(repr, record.identifiers)
        blocked = sorted({at for key in keys for at in blocks.get(key, ())} & among)
        blocked.sort(key=lambda at: -self._search.uses[at])
        searched = self._search.find(text, _SEARCHED, among=among).best if text else []
        found = [at for at in dict.fromkeys([*searched, *blocked[:_MOST_COMPARED]]) if at in records]
        choice = choose(record, [records[at] for at in found], rules, len(blocked) > _MOST_COMPARED, len(records))
        wanted = self._of_kind(record.kind)
        for place, (at, comparison) in enumerate(zip(found, choice.comparisons, strict=True)):
            is_likely = at in searched or rules.thresholds.considers(comparison)
            if at in wanted and is_likely:
                yield at, ScoredEntity(self._service_entity(at), comparison, place == choice.link)

    def _credited(self, creator: Contributor, title: str) -> Contributor:
        """Return a creator with the cluster that the name leads to, if any, since Works are compared by that."""
        agent = Agent(Kind.AGENT, (Heading(creator.name),), titles=(title,))
        for at, scored in self._judged(agent, creator.name):
            if scored.match:
                return creator._replace(agent=f"#{self._index.entities[at].members[0]}")
        return creator

    def _of_kind(self, kind: Kind) -> set[int]:
        if kind not in self._kinds:
            kinds = AGENTS if kind is Kind.AGENT else (kind, Kind.AGENT) if kind in AGENTS else (kind,)
            self._kinds[kind] = set().union(*(self._search.of_kind[one] for one in kinds))
        return self._kinds[kind]

    def _level(self, sort: type) -> _Level:
        with self._lock:
            if sort not in self._levels:
                self._levels[sort] = self._new_level(sort)
            return self._levels[sort]

    def _new_level(self, sort: type) -> _Level:
        index = self._index
        thresholds = Thresholds.at(index.served.run.settings.strictness)
        mentioned: list[Any] = [mention.record for mention in index.mentions if type(mention.record) is sort]
        matching = LEVEL_OF_RECORD[sort]
        rules = make_rules(matching, thresholds, [matching.count(mentioned)])
        level = _Level(rules, {}, defaultdict(list))
        for at, entity in enumerate(index.entities):
            if type(entity.record) is sort and (entity.kind is not Kind.WORK or is_described(entity)):
                record = level.records[at] = self._record(at)
                for key in {*rules.blocks(record), *map(repr, record.identifiers)}:
                    level.blocks[key].append(at)
        return level

    def _record(self, at: int) -> Any:
        """Return the entity's evidence, with what its authorities add."""
        entity = self._index.entities[at]
        record: Any = entity.record
        if entity.links and isinstance(record, Agent):
            theirs = [link.authority.record for link in entity.links if link.authority]
            record = changed(pool([record, *(one for one in theirs if isinstance(one, Agent))]), kind=record.kind)
        return changed(record, identifiers=distinct([*record.identifiers, *(link.identifier for link in entity.links)]))

    def _service_entity(self, at: int) -> ServiceEntity:
        entity, card = self._index.entities[at], views.card(self._index, at)
        titles = entity.record.titles[:2] if isinstance(entity.record, Agent) else ()
        description = " · ".join([TYPES.get(entity.kind, card.kind), card.description, *titles])
        links = tuple(link.identifier for link in entity.links)
        return ServiceEntity(entity.uri, label_of(entity), self._record(at), description, links, card.href)
