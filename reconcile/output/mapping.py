"""The mapping: one row for each node of each file, saying what became of it."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from reconcile.model.resolution import Resolution
from sources.identifiers import entity_uri

COLUMNS = ("local_uri", "file", "kind", "label", "uri", "opus_uri", "authority_uris", "status", "record")
_ENTITIES_REMEMBERED = 1 << 16


def mapping_rows(resolution: Resolution) -> Iterator[tuple[str, ...]]:
    """Yield the cells of `COLUMNS` for each labelled node of each file."""
    entities, places = resolution.entities, np.zeros(len(resolution.mentions), np.int64)
    for place, entity in enumerate(entities):
        for member in entity.members:
            places[member] = place

    # An entity has as many mentions as members, so a large one must not be decoded for each.
    @lru_cache(_ENTITIES_REMEMBERED)
    def outcome_of(place: int) -> tuple[str, ...]:
        entity = entities[place]
        authorities = " ".join(filter(None, (entity_uri(link.identifier, entity.kind) for link in entity.links)))
        return entity.uri, entity.opus, authorities, entity.status.value

    for mention, place in zip(resolution.mentions, places.tolist(), strict=True):
        for file in mention.files if mention.label else ():
            yield (
                mention.local_uri,
                resolution.files[file],
                mention.key.kind.value,
                mention.label,
                *outcome_of(place),
                mention.key.record,
            )
