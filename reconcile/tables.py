"""Stores the tables in which the stages meet, as Parquet: mentions, reasons, entities and questions.

A row is one JSON document. Any tool that reads Parquet can query it, and reading it runs no code.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, make_dataclass
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import pyarrow as pa
import pyarrow.parquet as pq

from clustering.records import Agent, Concept, Instance, Kind, Record, Work
from reconcile.executors import in_order
from reconcile.mentions import Mention
from reconcile.rdf.arrays import text_array
from reconcile.resolution import Candidate, Entity, Question, Reason, Resolution
from sources.base import Authority
from sources.files.atomic import replacing
from sources.outcomes import Match

_Row = TypeVar("_Row")
_BATCH = 10_000
_SCHEMA = pa.schema([("json", pa.large_string())])
_RECORD_TYPES: dict[Kind, Any] = {
    **dict.fromkeys(Kind, Agent),
    **dict.fromkeys((Kind.WORK, Kind.HUB), Work),
    **dict.fromkeys((Kind.SUBJECT, Kind.GENRE, Kind.PLACE), Concept),
    Kind.INSTANCE: Instance,
}


def save_table(path: Path, rows: Sequence[object]) -> None:
    encode = msgspec.json.Encoder().encode
    options = {"use_dictionary": False, "compression": "zstd", "write_page_checksum": True}
    with replacing(path) as draft, pq.ParquetWriter(draft, _SCHEMA, **options) as writer:
        batches = (text_array(encode(r).decode() for r in rows[at : at + _BATCH]) for at in range(0, len(rows), _BATCH))
        # One batch is compressed, on another core, while the next is encoded.
        with ThreadPoolExecutor(1) as thread:
            tables = (pa.Table.from_arrays([batch], schema=_SCHEMA) for batch in batches)
            deque(in_order(thread, writer.write_table, tables, ahead=1), maxlen=0)


def load_mentions(path: Path) -> tuple[Mention, ...]:
    return tuple(_load(path, _StoredMention, _mention))


def save_resolution(folder: Path, resolution: Resolution) -> None:
    """All but the mentions, which extraction has already stored."""
    save_table(folder / "reasons.parquet", resolution.reasons)
    save_table(folder / "entities.parquet", resolution.entities)
    save_table(folder / "questions.parquet", resolution.questions)


def load_resolution(folder: Path, files: tuple[str, ...], mentions: Path) -> Resolution:
    return Resolution(
        files,
        load_mentions(mentions),
        tuple(_load(folder / "reasons.parquet", Reason | None, lambda reason: reason)),
        tuple(_load(folder / "entities.parquet", _StoredEntity, _entity)),
        tuple(_load(folder / "questions.parquet", _StoredQuestion, _question)),
    )


def _load(path: Path, stored: Any, restore: Callable[[Any], _Row]) -> Iterator[_Row]:
    decode = msgspec.json.Decoder(stored).decode
    with pq.ParquetFile(path.absolute(), page_checksum_verification=True) as file:
        for batch in file.iter_batches(_BATCH):
            yield from map(restore, map(decode, batch.column(0).view(pa.large_binary()).to_pylist()))


def _stored(row: Any, **changed: Any) -> Any:
    """The same dataclass with some fields of other types. JSON does not say which kind of record a field holds."""
    return make_dataclass(row.__name__, [(field.name, changed.get(field.name, field.type)) for field in fields(row)])


class _Kinded(msgspec.Struct):
    kind: Kind


_StoredAuthority = _stored(Authority, record=msgspec.Raw)
_StoredMatch = _stored(Match, authority=_StoredAuthority | None)
_StoredMention = _stored(Mention, record=msgspec.Raw)
_Matches, _Parts = tuple[_StoredMatch, ...], tuple[tuple[str, _StoredMatch], ...]  # type: ignore[valid-type]
_StoredEntity = _stored(Entity, record=msgspec.Raw, links=_Matches, components=_Parts)
_StoredCandidate = _stored(Candidate, match=_StoredMatch | None)
_StoredQuestion = _stored(Question, candidates=tuple[_StoredCandidate, ...])  # type: ignore[valid-type]


def _record(raw: msgspec.Raw) -> Any:
    record: Record = msgspec.json.decode(raw, type=_RECORD_TYPES[msgspec.json.decode(raw, type=_Kinded).kind])
    return record


def _mention(stored: Any) -> Mention:
    return Mention(**vars(stored) | {"record": _record(stored.record)})


def _match(stored: Any) -> Match:
    authority = stored.authority and Authority(**vars(stored.authority) | {"record": _record(stored.authority.record)})
    return Match(**vars(stored) | {"authority": authority})


def _entity(stored: Any) -> Entity:
    links = tuple(map(_match, stored.links))
    components = tuple((label, _match(match)) for label, match in stored.components)
    return Entity(**vars(stored) | {"record": _record(stored.record), "links": links, "components": components})


def _question(stored: Any) -> Question:
    candidates = (Candidate(**vars(one) | {"match": one.match and _match(one.match)}) for one in stored.candidates)
    return Question(stored.entity, tuple(candidates), stored.settles)
