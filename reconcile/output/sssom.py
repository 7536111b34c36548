"""Writes the links to authorities as SSSOM, a tab-separated format in which communities exchange mappings."""

import csv
import io
import json
import re
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from clustering.records import LEVELS
from reconcile import __version__
from reconcile.model.resolution import Resolution
from reconcile.rewrite.statements import shared_links
from sources.files.atomic import open_for_writing
from sources.files.cells import protect
from sources.identifiers import entity_uri
from sources.outcomes import Method

_JUSTIFICATIONS = {Method.PERSON: "semapv:ManualMappingCuration", Method.IDENTIFIER: "semapv:UnspecifiedMatching"}
_PREFIXES = {"skos": "http://www.w3.org/2004/02/skos/core#", "semapv": "https://w3id.org/semapv/vocab/"}


class _Row(NamedTuple):
    subject_id: str
    subject_label: str
    predicate_id: str
    object_id: str
    mapping_justification: str
    comment: str


def write_sssom(path: Path, resolution: Resolution, base: str) -> None:
    """Write a row for each heading of the input and each of its authorities, below the metadata that SSSOM requires."""
    prefixes, digest = _Prefixes(), sha256()
    for row in _rows(resolution, prefixes):
        digest.update(repr(row).encode())
    metadata = {
        "mapping_set_id": f"{base}mappings/{digest.hexdigest()[:16]}",
        "license": "https://w3id.org/sssom/license/unspecified",
        "mapping_tool": "bf-reconcile",
        "mapping_tool_version": __version__,
    }
    with io.TextIOWrapper(open_for_writing(path), encoding="utf-8", newline="") as file:
        file.write("#curie_map:\n")
        file.writelines(f"#  {prefix}: {json.dumps(uri)}\n" for prefix, uri in sorted(prefixes.namespaces.items()))
        file.writelines(f"#{key}: {json.dumps(text)}\n" for key, text in metadata.items())
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(_Row._fields)
        writer.writerows(_rows(resolution, prefixes))


class _Prefixes:
    """Gives each namespace a prefix when it is first met. SSSOM allows no whole URI as an identifier."""

    def __init__(self) -> None:
        self.namespaces = dict(_PREFIXES)
        self._prefix_of: dict[str, str] = {}

    def curie(self, uri: str, namespace: str, name: str) -> str:
        if namespace not in self._prefix_of:
            name = name if re.fullmatch(r"[a-z]+", name) else "authority"
            prefix = f"{name}{len(self.namespaces)}" if name in self.namespaces else name
            self._prefix_of[namespace], self.namespaces[prefix] = prefix, namespace
        return f"{self._prefix_of[namespace]}:{uri.removeprefix(namespace)}"

    def local(self, uri: str) -> str:
        """Return a CURIE under the URI's host, since the rest differs from record to record."""
        start = re.match(r"[^:]*:(?://[^/]*/)?", uri)
        return self.curie(uri, start[0] if start else "", "local")


def _rows(resolution: Resolution, prefixes: _Prefixes) -> Iterator[_Row]:
    shared = shared_links(resolution.entities)
    for entity in resolution.entities:
        # A blank node cannot be named outside its file, so its entity stands for it.
        members = map(resolution.mentions.__getitem__, entity.members if entity.links else ())
        subjects = {entity.uri if one.node[0] == "_" else one.local_uri: one.label for one in members}
        for link in entity.links:
            if not (uri := entity_uri(link.identifier, entity.kind)):
                continue
            authority = prefixes.curie(uri, re.sub(r"[^/#:]*/?$", "", uri), link.identifier.scheme)
            match = "skos:closeMatch" if (link.identifier, LEVELS[entity.kind]) in shared else "skos:exactMatch"
            how = _JUSTIFICATIONS.get(link.method, "semapv:CompositeMatching")
            why = _as_text(link.comparison.reasons or f"by {link.method}")
            for subject, label in subjects.items():
                if subject != uri and not subject.startswith("_:"):
                    yield _Row(prefixes.local(subject), _as_text(label), match, authority, how, why)


def _as_text(text: str) -> str:
    """Return a text on one line, such that a spreadsheet will not run it as a formula."""
    line = " ".join(text.split())
    return line if line[:1].isalnum() else protect(line)
