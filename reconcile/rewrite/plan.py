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
from reconcile.rewrite.statements import SharedLinks, link_statements, note, opus_statements, shared_links
from reconcile.store.run_tables import uris_among
from reconcile.store.sql import arrow_table, create_table, insert

ENTITIES_PER_BATCH = 5000


class _Move(NamedTuple):
    """One mention that becomes its entity."""

    old: str
    new: str
    holder: str
    """Where the mention's own keys and its note go: its old URI, or a minted one if that cannot serve."""
    home: str
    """Where a merged Work's administrative metadata goes: its record's Instance. Empty if nothing leaves it."""
    level: str
    gives_label: bool
    """Whether its heading is the entity's label."""
    note: str


class _Description(NamedTuple):
    """The label and the MARC key that a merged or linked entity gets."""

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
    """Fill the database's tables `moves`, `descriptions`, `components`, `component_lists` and `added`."""
    for name, columns in _TABLES.items():
        create_table(db, name, columns, ())
    shared = Broadcast(shared_links(resolution.entities), scratch)
    tables_only = changed(resolution, questions=())
    starts = range(0, len(resolution.entities), ENTITIES_PER_BATCH)
    calls = (partial(_plan, tables_only, range(start, start + ENTITIES_PER_BATCH), base, shared) for start in starts)
    for tables in calls_in_order(executor, calls):
        for name, table in tables.items():
            insert(db, name, table)


def _plan(resolution: Resolution, positions: range, base: str, shared: Broadcast[SharedLinks]) -> dict[str, pa.Table]:
    """Return the rows of each table for one batch of entities."""
    rows: dict[str, list[Any]] = {name: [] for name in _TABLES}
    moving: list[tuple[Entity, list[Mention]]] = []
    for position, entity in enumerate(resolution.entities[positions.start : positions.stop], positions.start):
        members = [resolution.mentions[member] for member in entity.members]
        # A blank node that stays one keeps its label.
        node = members[0].node if entity.uri.startswith("_:") else f"<{entity.uri}>"
        if members and _is_rewritten(entity, members, node):
            moving.append((entity, members))
        if entity.links or entity.opus:
            rows["added"] += link_statements(entity, node, shared.value)
        if not members:
            rows["added"] += opus_statements(entity, position, resolution.mentions)
        if entity.components:
            rows["components"] += component_links(entity, members)
            rows["component_lists"] += component_lists(entity, position, members[0].node)
    in_use = uris_among(resolution.entities, [member.node for _, members in moving for member in members])
    for entity, members in moving:
        rows["moves"] += _moves(entity, members, resolution, in_use, base)
        rows["descriptions"].append(_description(entity))
    return {name: arrow_table(_TABLES[name], values) for name, values in rows.items() if values}


def _is_rewritten(entity: Entity, members: Sequence[Mention], node: str) -> bool:
    # An authority's URI that many records share has collected a description from each, and is tidied too.
    return len(members) > 1 or node != members[0].node or (entity.uses > 1 and bool(entity.links))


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
