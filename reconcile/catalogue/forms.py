"""Lists every form of each entity's name, with the libraries that use it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from clustering.records import Agent, Concept
from clustering.text.folding import fold
from reconcile.catalogue.pruning import create_node_table
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Resolution
from reconcile.rdf import vocabulary
from reconcile.rdf.terms import sql_terms, value


class NameForm(NamedTuple):
    """One form of a name or title, and the members that use it."""

    text: str
    members: tuple[str, ...]


def find_forms(
    db: DuckDBPyConnection, resolution: Resolution, members: Sequence[str]
) -> dict[str, tuple[NameForm, ...]]:
    """Return the forms of each entity, by its URI. An Opus has those of its Works. `members` has one for each input."""
    labels = _labels_of_shared_nodes(db, resolution.mentions, members)
    users: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for entity in resolution.entities:
        uris = list(filter(None, (entity.uri, entity.opus)))
        for position in entity.members:
            for text, member in _forms_used(resolution.mentions[position], labels):
                for uri in uris if text else ():
                    users[uri][text].add(member)
    return {uri: _most_used_first(by_text) for uri, by_text in users.items()}


def _labels_of_shared_nodes(
    db: DuckDBPyConnection, mentions: Sequence[Mention], members: Sequence[str]
) -> dict[str, set[tuple[str, str]]]:
    """Return, for each node that several members use, each label with the member that wrote it."""
    shared = (mention.node for mention in mentions if len({members[file] for file in mention.files}) > 1)
    create_node_table(db, "shared_nodes", shared)
    labels = defaultdict(set)
    for node, label, file in db.execute(_LABELS).fetchall():
        labels[node].add((value(label).strip(), members[file]))
    return labels


def _most_used_first(users: Mapping[str, set[str]]) -> tuple[NameForm, ...]:
    forms = (NameForm(text, tuple(sorted(members))) for text, members in users.items())
    return tuple(sorted(forms, key=lambda form: (-len(form.members), form.text)))


def _forms_used(mention: Mention, labels: Mapping[str, set[tuple[str, str]]]) -> Iterator[tuple[str, str]]:
    """Yield each form of a mention's name, with a member that uses it."""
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
