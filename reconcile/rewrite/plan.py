"""Lists, node by node, what rewriting must do, as tables for DuckDB."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple, get_type_hints

from duckdb import DuckDBPyConnection

from clustering.records import Agent, Instance, Kind, Work
from reconcile.rdf.sql import create_table
from reconcile.rdf.terms import literal
from reconcile.resolution import Entity, Resolution
from reconcile.rewrite.components import component_links, component_lists
from reconcile.rewrite.statements import link_statements, node_of, note, opus_statements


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


def register_plan(db: DuckDBPyConnection, resolution: Resolution, base: str) -> None:
    """Make the tables `moves`, `descriptions`, `components`, `component_lists` and `added`."""
    changed = [entity for entity in resolution.entities if _changes(entity, resolution)]
    entities = {f"<{entity.uri}>" for entity in resolution.entities}
    moves = (move for entity in changed for move in _moves(entity, resolution, entities, base))
    create_table(db, "moves", get_type_hints(_Move), moves)
    create_table(db, "descriptions", get_type_hints(_Description), map(_description, changed))
    create_table(
        db, "components", dict.fromkeys(("entity", "node", "label", "authority"), str), component_links(resolution)
    )
    create_table(db, "component_lists", dict.fromkeys(("entity", *"spo"), str), component_lists(resolution))
    create_table(
        db, "added", dict.fromkeys("spo", str), chain(link_statements(resolution), opus_statements(resolution))
    )


def _changes(entity: Entity, resolution: Resolution) -> bool:
    """An authority's URI that many records share has collected a description from each, and is tidied too."""
    if len(entity.members) != 1:
        return bool(entity.members)
    shared = entity.uses > 1 and bool(entity.links)
    return shared or node_of(entity, resolution) != resolution.mentions[entity.members[0]].node


def _level(entity: Entity) -> str:
    if isinstance(entity.record, Agent | Instance | Work):
        return "agent" if isinstance(entity.record, Agent) else entity.kind.value
    return "concept"


def _moves(entity: Entity, resolution: Resolution, entities: set[str], base: str) -> Iterator[_Move]:
    new, level = f"<{entity.uri}>", _level(entity)
    for member in entity.members:
        mention = resolution.mentions[member]
        old = mention.node
        holder = f"<{base}mention/{mention.key.digest}>" if old[0] == "_" or old in entities else old
        merged_work = len(entity.members) > 1 and entity.kind in (Kind.WORK, Kind.HUB)
        home = (mention.instance or holder) if merged_work else ""
        text = literal(note(entity, resolution.reasons[member], resolution))
        yield _Move(old, new, holder, home, level, mention.label == entity.label, text)


def _description(entity: Entity) -> _Description:
    label = "" if entity.kind in (Kind.WORK, Kind.INSTANCE) else entity.label
    key = next((link.authority.marc_key for link in entity.links if link.authority), "")
    return _Description(f"<{entity.uri}>", label, literal(label), literal(key) if key else "", _level(entity))
