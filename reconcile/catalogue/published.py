"""Opens a catalogue's last finished build, for exports, the web pages and Python programs."""

import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import msgspec

from clustering.errors import InputError
from reconcile.catalogue.consortium import Member, find_toml
from reconcile.catalogue.folder import CatalogueFolder
from reconcile.catalogue.forms import NameForm
from reconcile.catalogue.holdings import HeldRecord, Holding
from reconcile.catalogue.registry import read_header
from reconcile.catalogue.stored_quads import write_stored_quads
from reconcile.output.summary import Summary
from reconcile.rdf.syntax import Syntax
from reconcile.store.workspace import Run, load_run
from sources.files.atomic import lasting_scratch_folder, replacing
from sources.files.checksums import is_intact

# The files of a build's folder.
CONTENTS, BUILD_INFO, MANIFEST = "contents.json", "receipt.json", "run.json"
QUADS, MENTIONS = "quads.parquet", "mentions"
_GRAPH = ".graph/catalogue.nq"
"""Made when it is first wanted. Its folder is hidden, so that the build's checksum leaves it out."""
FORMAT = 1


@dataclass(frozen=True, slots=True)
class BuildSummary:
    """What a build did, in figures."""

    name: str
    build: int
    records: dict[str, int]
    """Held by each member."""
    changes: dict[str, int]
    """How many identifiers are new, merged, split, withdrawn and restored."""
    run: Summary
    up_to_date: bool = False
    """Nothing had changed, and these are the figures of the last build."""


@dataclass(frozen=True, slots=True)
class BuildContents:
    """What a build stores beside the tables of its run."""

    name: str
    base_uri: str
    members: tuple[Member, ...]
    redirects: dict[str, str]
    withdrawn: frozenset[str]
    held: list[HeldRecord]
    forms: dict[str, tuple[NameForm, ...]]
    format: int = FORMAT


@dataclass(frozen=True, slots=True)
class Catalogue:
    """One finished build of a catalogue."""

    name: str
    base_uri: str
    run: Run
    """Its entities have their lasting URIs."""
    members: tuple[Member, ...]
    redirects: Mapping[str, str]
    """From each merged URI to the current one."""
    withdrawn: frozenset[str]
    holdings: Mapping[str, tuple[Holding, ...]]
    """By the URI of their Instance."""
    quads: Path
    """Its statements, as a Parquet table. The file outlasts one more build."""
    forms: Mapping[str, tuple[NameForm, ...]]
    """By the URI of their entity."""
    records: Sequence[HeldRecord]
    build: int

    @property
    def graph(self) -> Path:
        """Its statements as N-Quads, written when they are first asked for. The file outlasts one more build."""
        build = self.quads.parent
        graph = (build if os.access(build, os.W_OK) else lasting_scratch_folder() / build.name) / _GRAPH
        if not graph.exists():
            with replacing(graph) as unfinished:
                write_stored_quads(self.quads, unfinished, Syntax.N_QUADS)
        return graph


def retired_uris(run: Run) -> dict[str, str]:
    """Return each retired URI of the catalogue that a run built, with the URI that it leads to, if any."""
    path = run.folder / run.manifest.tables / CONTENTS
    try:
        contents = msgspec.json.decode(path.read_bytes(), type=BuildContents)
    except (OSError, msgspec.DecodeError):
        return {}
    return contents.redirects | dict.fromkeys(contents.withdrawn, "")


def open_catalogue(path: Path | str) -> Catalogue:
    """Open the build that the registry names. This takes no lock, so it works while the next build is made."""
    toml = find_toml(Path(path))
    folder, remedy = CatalogueFolder(toml.parent), f"Run `bf-reconcile catalogue build {toml}`."
    if not folder.registry.exists():
        raise InputError(f"{toml}: this catalogue has not been built. {remedy}")
    header = read_header(folder.registry)
    build = folder.build(header.token)
    try:
        contents = msgspec.json.decode((build / CONTENTS).read_bytes(), type=BuildContents)
        run = load_run(folder.workspace, str((build / MANIFEST).relative_to(folder.workspace)))
    except (OSError, msgspec.DecodeError, InputError):
        contents = None
    if contents is None or contents.format != FORMAT or not is_intact(build):
        raise InputError(
            f"{folder.workspace}: the last build is missing, damaged or another release's. {remedy} "
            "No identifier is lost."
        )
    holdings: dict[str, list[Holding]] = defaultdict(list)
    for held in contents.held:
        holdings[held.instance].append(held.holding)
    return Catalogue(
        contents.name,
        contents.base_uri,
        run,
        contents.members,
        contents.redirects,
        contents.withdrawn,
        {instance: tuple(of_instance) for instance, of_instance in holdings.items() if instance},
        build / QUADS,
        contents.forms,
        contents.held,
        header.build,
    )
