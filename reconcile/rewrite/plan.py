"""Lists, node by node, what rewriting must do, as tables for DuckDB."""

from collections.abc import Iterator, Sequence, Set
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, get_type_hints

import pyarrow as pa
from duckdb import DuckDBPyConnection

from clustering.frozen import changed
from clustering.records import Kind, level_name
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Entity, Resolution
from reconcile.parallel.executors import Broadcast, calls_in_order
from reconcile.rdf.terms import literal
from reconcile.rewrite.components import component_links, component_lists
from reconcile.rewrite.statements import Shared, link_statements, note, opus_statements, shared_links
from reconcile.store.run_tables import uris_among
from reconcile.store.sql import arrow_table, create_table, insert

ENTITIES_IN_A_LOT = 5000


class _Move(NamedTuple):
    old: str
    new: str
    holder: str
    """Where the mention's own keys and its note go: its old URI, or a minted one if that cannot serve."""
    home: str
    """Where a merged Work's administrative metadata goes: its record's Instance. Empty if nothing leaves it."""
    level: str
    leads: bool
    """Whether its heading is the entity's label."""
    note: str


class _Description(NamedTuple):
    node: str
    label: str
    """Empty for an entity that needs none, having titles."""
    label_term: str
    marc_key: str
    level: str


_TABLES = {
    "moves": get_type_hints(_Move),
    "descriptions": get_type_hints(_Description),
    "components": dict.fromkeys(("entity", "node", "label", "authority"), str),
    "component_lists": dict.fromkeys(("entity", *"spo"), str),
    "added": dict.fromkeys("spo", str),
}


def register_plan(db: DuckDBPyConnection, resolution: Resolution, base: str, executor: Executor, scratch: Path) -> None:
    for name, columns in _TABLES.items():
        create_table(db, name, columns, ())
    shared = Broadcast(shared_links(resolution.entities), scratch)
    shelves = changed(resolution, mentions=resolution.mentions, questions=())
    starts = range(0, len(resolution.entities), ENTITIES_IN_A_LOT)
    calls = (partial(_plan, shelves, range(start, start + ENTITIES_IN_A_LOT), base, shared) for start in starts)
    for tables in calls_in_order(executor, calls):
        for name, table in tables.items():
            insert(db, name, table)


def _plan(resolution: Resolution, places: range, base: str, shared: Broadcast[Shared]) -> dict[str, pa.Table]:
    rows: dict[str, list[Any]] = {name: [] for name in _TABLES}
    moving: list[tuple[Entity, list[Mention]]] = []
    for place, entity in enumerate(resolution.entities[places.start : places.stop], places.start):
        members = [resolution.mentions[member] for member in entity.members]
        # A blank node that stays one keeps its label.
        node = members[0].node if entity.uri.startswith("_:") else f"<{entity.uri}>"
        # An authority's URI that many records share has collected a description from each, and is tidied too.
        if members and (len(members) > 1 or node != members[0].node or (entity.uses > 1 and entity.links)):
            moving.append((entity, members))
        if entity.links or entity.opus:
            rows["added"] += link_statements(entity, node, shared.value)
        if not members:
            rows["added"] += opus_statements(resolution.entities[place], place, resolution.mentions)
        if entity.components:
            rows["components"] += component_links(entity, members)
            rows["component_lists"] += component_lists(resolution.entities[place], place, members[0].node)
    in_use = uris_among(resolution.entities, [member.node for _, members in moving for member in members])
    for entity, members in moving:
        rows["moves"] += _moves(entity, members, resolution, in_use, base)
        rows["descriptions"].append(_description(entity))
    return {name: arrow_table(_TABLES[name], found) for name, found in rows.items() if found}


def _moves(
    entity: Entity, members: Sequence[Mention], resolution: Resolution, in_use: Set[str], base: str
) -> Iterator[_Move]:
    new, level = f"<{entity.uri}>", level_name(entity.kind)
    known = dict(zip(entity.members, members, strict=True))
    merged_work = len(members) > 1 and entity.kind in (Kind.WORK, Kind.HUB)
    for position, mention in known.items():
        old, reason = mention.node, resolution.reasons[position]
        holder = f"<{base}mention/{mention.key.digest}>" if old[0] == "_" or old in in_use else old
        home = (mention.instance or holder) if merged_work else ""
        text = literal(note(entity, reason, known))
        yield _Move(old, new, holder, home, level, mention.label == entity.label, text)


def _description(entity: Entity) -> _Description:
    label = "" if entity.kind in (Kind.WORK, Kind.INSTANCE) else entity.label
    key = next((link.authority.marc_key for link in entity.links if link.authority), "")
    return _Description(f"<{entity.uri}>", label, literal(label), literal(key) if key else "", level_name(entity.kind))
