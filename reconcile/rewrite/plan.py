"""Lists, node by node, what rewriting must do, as tables for DuckDB."""

from collections.abc import Iterator, Sequence, Set
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, get_type_hints

import pyarrow as pa
from duckdb import DuckDBPyConnection

from clustering.records import Agent, Kind, Work, level_name
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Entity, Resolution
from reconcile.parallel.executors import Broadcast, calls_in_order
from reconcile.rdf.terms import literal
from reconcile.rewrite.components import components_of
from reconcile.rewrite.marc_keys import authority_key, hub_key_parts, name_key
from reconcile.rewrite.merging import Description
from reconcile.rewrite.statements import SharedLinks, link_statements, note, opus_statements, shared_links
from reconcile.store.run_tables import uris_among
from reconcile.store.sql import arrow_table, create_table, insert

ENTITIES_PER_BATCH = 5000


class Move(NamedTuple):
    """One mention that becomes its entity."""

    new: str
    position: int
    """Among the mentions."""
    old: str
    holder: str
    """Where the mention's own keys and its note go: its old URI, or a minted one if that cannot serve."""
    home: str
    """For a merged Work, its record's Instance, if it has one."""
    stub: bool
    gives_label: bool
    """Whether its heading is the entity's label."""
    note: str
    profiled: bool = False
    """Whether `home` is of a class whose administrative metadata the serial profile checks. Set in the database."""


_TABLES = {
    "moves": get_type_hints(Move),
    "descriptions": get_type_hints(Description),
    "opuses": dict.fromkeys(("node", "opus"), str),
    "hub_keys": dict.fromkeys(("hub", "creator", "name", "title"), str),
    "added": dict.fromkeys(("root", *"spo"), str),
}


def register_plan(db: DuckDBPyConnection, resolution: Resolution, base: str, executor: Executor, scratch: Path) -> None:
    """Fill the database's tables `moves`, `descriptions`, `opuses`, `hub_keys` and `added`."""
    for name, columns in _TABLES.items():
        create_table(db, name, columns, ())
    shared = Broadcast(shared_links(resolution.entities), scratch)
    starts = range(0, len(resolution.entities), ENTITIES_PER_BATCH)
    calls = (partial(_plan, resolution, range(start, start + ENTITIES_PER_BATCH), base, shared) for start in starts)
    for tables in calls_in_order(executor, calls):
        for name, table in tables.items():
            insert(db, name, table)


def _plan(resolution: Resolution, positions: range, base: str, shared: Broadcast[SharedLinks]) -> dict[str, pa.Table]:
    """Return the rows of each table for one batch of entities."""
    rows: dict[str, list[Any]] = {name: [] for name in _TABLES}
    moving: list[tuple[Entity, str, list[Mention]]] = []
    for entity in resolution.entities[positions.start : positions.stop]:
        members = [resolution.mentions[member] for member in entity.members]
        # A blank node that stays one keeps its label.
        node = members[0].node if entity.uri.startswith("_:") else f"<{entity.uri}>"
        if members and (_is_pooled(entity) or node != members[0].node or entity.components or entity.label_chosen):
            moving.append((entity, node, members))
        rows["added"] += ((node, *statement) for statement in link_statements(entity, node, shared.value))
        if entity.opus and entity.opus != entity.uri:
            rows["opuses"].append((node, f"<{entity.opus}>"))
        if not members:
            rows["added"] += ((node, *one) for one in opus_statements(entity, resolution.mentions))
            rows["hub_keys"].append((node, *hub_key_parts(entity, resolution.mentions)))
    in_use = uris_among(resolution.entities, [member.node for *_, members in moving for member in members])
    for entity, node, members in moving:
        rows["moves"] += _moves(entity, node, members, resolution, in_use, base)
        rows["descriptions"].append(_description(entity, node, members[0].node))
    return {name: arrow_table(_TABLES[name], values) for name, values in rows.items() if values}


def _is_pooled(entity: Entity) -> bool:
    # An authority's URI that many records share has collected a description from each.
    return len(entity.members) > 1 or (entity.uses > 1 and bool(entity.links))


def _moves(
    entity: Entity, node: str, members: Sequence[Mention], resolution: Resolution, in_use: Set[str], base: str
) -> Iterator[Move]:
    known = dict(zip(entity.members, members, strict=True))
    merged_work = len(members) > 1 and entity.kind in (Kind.WORK, Kind.HUB)
    for position, mention in known.items():
        old, reason = mention.node, resolution.reasons[position]
        holder = f"<{base}mention/{mention.key.digest}>" if old[0] == "_" or old in in_use else old
        home = mention.instance if merged_work else ""
        stub = isinstance(mention.record, Work) and mention.record.stub
        text = literal(note(entity, reason, known))
        yield Move(node, position, old, holder, home, stub, mention.label == entity.label, text)


def _description(entity: Entity, node: str, first: str) -> Description:
    has_titles = entity.kind in (Kind.WORK, Kind.INSTANCE)
    return Description(
        node,
        level_name(entity.kind),
        "" if has_titles and not entity.label_chosen else entity.label,
        authority_key(entity),
        name_key(entity.record, entity.label, authority_key(entity)) if isinstance(entity.record, Agent) else "",
        components_of(entity),
        pooled=_is_pooled(entity),
        relabelled=_is_pooled(entity) or entity.label_chosen or (node != first and not has_titles),
    )
