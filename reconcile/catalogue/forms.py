"""Lists every form of each entity's name, with the libraries that use it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from clustering.records import Agent, Concept
from clustering.text.folding import fold
from reconcile.catalogue.pruning import list_nodes
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Resolution
from reconcile.rdf import vocabulary
from reconcile.rdf.terms import value
from reconcile.store.sql import sql_terms


class NameForm(NamedTuple):
    text: str
    members: tuple[str, ...]


def find_forms(
    db: DuckDBPyConnection, resolution: Resolution, members: Sequence[str]
) -> dict[str, tuple[NameForm, ...]]:
    """By URI, the most widely used first. An Opus has those of its Works. `members` has one for each input."""
    mentions = resolution.mentions
    shared = (mention.node for mention in mentions if len({members[file] for file in mention.files}) > 1)
    list_nodes(db, "shared_nodes", shared)
    labels: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for node, label, file in db.execute(_LABELS).fetchall():
        labels[node].add((value(label).strip(), members[file]))
    users: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for entity in resolution.entities:
        for position in entity.members:
            for text, member in _uses(mentions[position], labels):
                for uri in filter(None, (entity.uri, entity.opus)) if text else ():
                    users[uri][text].add(member)
    return {
        uri: tuple(NameForm(text, tuple(sorted(own[text]))) for text in sorted(own, key=lambda t: (-len(own[t]), t)))
        for uri, own in users.items()
    }


def _uses(mention: Mention, labels: Mapping[str, set[tuple[str, str]]]) -> Iterator[tuple[str, str]]:
    record, texts = mention.record, [mention.label]
    if isinstance(record, Agent | Concept):
        texts = [heading.label for heading in (*record.headings, *record.variants)]
    # Libraries that share an authority's URI share a mention, and only the graph says who wrote what.
    if mention.node in labels:
        tidied = {fold(text): text for text in texts}
        for label, member in labels[mention.node]:
            yield label if label in texts else tidied.get(fold(label), label), member
    else:
        yield from ((text, member) for text in texts for member in {key.member for key in mention.keys})


_LABELS = f"""
SELECT DISTINCT s, o, file FROM quads SEMI JOIN shared_nodes ON s = node
WHERE p IN {sql_terms(vocabulary.LABELS)} AND o[1] = '"'
"""
