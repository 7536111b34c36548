"""Reads the manifest and the candidates of a Reconciliation Service API endpoint."""

import json
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from clustering.records import Agent, Concept, Heading, Identifier, Kind, distinct
from sources.base import Authority, AuthorityRecord
from sources.formats.access_points import hub, split_or_title
from sources.formats.identifiers import subject_scheme
from sources.identifiers import identify, recognise

# Each service has types of its own, so they are told by the words in their ids and names. The first that fits counts.
_TYPE_WORDS = (
    (re.compile(r"person|human|\bq5\b"), Kind.PERSON),
    (re.compile(r"famil"), Kind.FAMILY),
    (re.compile(r"territorial|jurisdiction|place|geographic"), Kind.JURISDICTION),
    (re.compile(r"corporate|organi[sz]ation"), Kind.ORGANIZATION),
    (re.compile(r"conference|meeting"), Kind.MEETING),
    (re.compile(r"\bwork|\bhub|title|\bbook|\bfilm"), Kind.HUB),
    (re.compile(r"subject|topic"), Kind.SUBJECT),
)
_LIFE = re.compile(r"(?:^|[(|]\s*)(\d{4})?\s*[-–]\s*(\d{4})?\s*(?:$|[)|])")


class ServiceManifest(NamedTuple):
    """What an endpoint says of itself."""

    name: str
    identifier_space: str
    view: str
    """The URL of a record, with `{{id}}` in it."""


def read_manifest(body: bytes) -> ServiceManifest:
    """Read an endpoint's manifest."""
    manifest = json.loads(body)
    return ServiceManifest(
        str(manifest["name"]), str(manifest["identifierSpace"]), manifest.get("view", {}).get("url", "")
    )


def from_candidate(
    candidate: Mapping[str, Any], manifest: ServiceManifest, expected: Kind, asked_type: str | None = None
) -> Authority | None:
    """Return a candidate as an authority.

    One whose types say nothing, or include the one asked for, is taken to be of the `expected` kind.
    """
    label = candidate["name"].strip()
    if not label or not (identifier := _identifier(str(candidate["id"]), manifest)):
        return None
    types = [each if isinstance(each, dict) else {"id": each} for each in candidate.get("type") or ()]
    words = " ".join(f"{each.get('id', '')} {each.get('name', '')}" for each in types).lower()
    stated = next((kind for pattern, kind in _TYPE_WORDS if pattern.search(words)), None)
    kind = expected if stated is None or any(asked_type and each.get("id") == asked_type for each in types) else stated
    description = str(candidate.get("description") or "")
    record: AuthorityRecord
    if kind in (Kind.WORK, Kind.HUB):
        record = hub(split_or_title(label), (), (identifier,))
    elif kind in (Kind.SUBJECT, Kind.GENRE, Kind.PLACE):
        record = Concept(kind, subject_scheme(identifier), (Heading(label),), (), (identifier,))
    else:
        life = _LIFE.search(description) if kind is Kind.PERSON else None
        record = Agent(
            kind,
            (Heading(label),),
            identifiers=(identifier,),
            births=distinct([life[1]]) if life else (),
            deaths=distinct([life[2]]) if life else (),
            undifferentiated="undifferentiated" in words,
            citations=distinct([description]),
        )
    return Authority(identifier, label, record)


def _identifier(number: str, manifest: ServiceManifest) -> Identifier | None:
    """Return a candidate's identifier. A known file's own URI is better than the address of the service's page."""
    space = manifest.identifier_space
    joined = space + ("" if space.endswith(("/", "#", ":", "=")) else "/") + number
    page = manifest.view.replace("{{id}}", number) if "{{id}}" in manifest.view else ""
    if re.match(r"(https?|urn):", number):
        return identify(number)
    # An identifier space that does not end as a namespace does is only a page about the identifiers.
    unknown = joined if space + number == joined or not page else page
    return recognise(joined) or recognise(page) or identify(unknown.replace(" ", "%20")) or identify(joined)
