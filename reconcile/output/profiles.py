"""Fetches during a run what Wikidata has to show of its agents, and keeps that in the workspace for the portal."""

from collections.abc import Iterable
from pathlib import Path

import msgspec

from clustering.records import Agent
from reconcile.model.resolution import Entity
from reconcile.model.wording import counted
from sources.files.atomic import replacing
from sources.formats.wikidata_profiles import Profile
from sources.lookup import Lookup
from sources.progress import Progress

_FILE = "profiles.json"


def store_profiles(workspace: Path, entities: Iterable[Entity], lookup: Lookup, progress: Progress) -> list[str]:
    """Store the profiles of the agents that are linked to Wikidata, if it is among the sources. Return any warning."""
    if "Wikidata" not in lookup.source_names:
        return []
    # Imported here, so that a run without services loads no HTTP library.
    from sources.services.wikidata import Wikidata
    from sources.services.wikidata_profiles import WikidataProfiles

    session = next((source.session for source in lookup.sources if isinstance(source, Wikidata)), None)
    links = (link.identifier for entity in entities if isinstance(entity.record, Agent) for link in entity.links)
    if not (session and (items := sorted({link.value for link in links if link.scheme == "wikidata"}))):
        return []
    with progress.step("Fetching descriptions from Wikidata"):
        fetched = WikidataProfiles(session).profiles(items)
    # What could not be had this time stays as an earlier run left it.
    profiles = load_profiles(workspace) | fetched
    with replacing(workspace / _FILE) as file:
        file.write_bytes(msgspec.json.encode({item: profiles[item] for item in items if item in profiles}))
    missing = len(set(items) - profiles.keys())
    if not missing or session.network.offline:
        return []
    return [f"Wikidata gave no description for {counted(missing, 'agent')}. The next run asks again."]


def load_profiles(workspace: Path) -> dict[str, Profile]:
    """Return the stored profiles by their items' ids. A missing or damaged file has none, until the next run."""
    try:
        return msgspec.json.decode((workspace / _FILE).read_bytes(), type=dict[str, Profile])
    except (OSError, msgspec.DecodeError):
        return {}
