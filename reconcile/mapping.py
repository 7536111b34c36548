"""The mapping: one row for each node of each file, saying what became of it."""

from collections.abc import Iterator

from reconcile.resolution import Resolution
from sources.identifiers import entity_uri

COLUMNS = ("local_uri", "file", "kind", "label", "uri", "opus_uri", "authority_uris", "status", "record")


def mapping_rows(resolution: Resolution) -> Iterator[tuple[str, ...]]:
    entities = {member: entity for entity in resolution.entities for member in entity.members}
    for position, mention in enumerate(resolution.mentions):
        if not mention.label:
            continue
        entity = entities[position]
        authorities = " ".join(filter(None, (entity_uri(link.identifier, entity.kind) for link in entity.links)))
        outcome = entity.uri, entity.opus, authorities, entity.status.value, mention.key.record
        for file in mention.files:
            yield mention.local_uri, resolution.files[file], mention.record.kind.value, mention.label, *outcome
