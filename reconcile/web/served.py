"""What is served: the last run of a workspace, or a catalogue. Either can be built again."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from clustering.errors import UsageError
from reconcile import pipeline
from reconcile.catalogue import Holding, build_catalogue, open_catalogue
from reconcile.catalogue.consortium import find_toml
from reconcile.catalogue.folder import CatalogueFolder
from reconcile.model.settings import DEFAULT_WORKSPACE
from reconcile.output.files import Outputs
from reconcile.store.workspace import Run, RunManifest, load_run
from reconcile.web.kept import PARTS, KeptFiles
from sources.files.atomic import lasting_scratch_folder
from sources.progress import Advance, Progress


@dataclass(frozen=True, slots=True)
class ServedRun:
    """A run, with what a catalogue adds to it."""

    name: str
    base_uri: str
    run: Run
    graph: Path | None
    """The enriched graph, or a catalogue's table of quads."""
    kept: KeptFiles
    members: Mapping[str, str] = field(default_factory=dict)
    """Each library's name, by its id."""
    redirects: Mapping[str, str] = field(default_factory=dict)
    withdrawn: frozenset[str] = frozenset()
    holdings: Mapping[str, Sequence[Holding]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class ServedFolder:
    """The workspace or the catalogue that is served."""

    workspace: Path
    catalogue: Path | None = None

    def markers(self) -> list[Path]:
        """Return the files that a run writes to say that it is the last one."""
        if self.catalogue:
            return [CatalogueFolder(find_toml(self.catalogue).parent).registry]
        return [folder / "run.json" for folder in (self.workspace, self.workspace / DEFAULT_WORKSPACE)]

    def load(self) -> ServedRun:
        """Read the last run."""
        if self.catalogue:
            found = open_catalogue(self.catalogue)
            members = {member.id: member.name for member in found.members}
            retired_uris = found.redirects, found.withdrawn
            built = found.run, found.quads, _kept_files(found.run)
            return ServedRun(found.name, found.base_uri, *built, members, *retired_uris, found.holdings)
        run = load_run(self.workspace)
        if any(file.member for file in run.manifest.inputs):
            raise UsageError(f"{self.workspace} is a catalogue's workspace. Run `bf-reconcile serve catalogue.toml`.")
        names = [Path(file.name).name for file in run.manifest.inputs]
        name = names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1:,} more"
        return ServedRun(name, run.manifest.base_uri, run, run.manifest.output, _kept_files(run))

    def build(self, last: RunManifest, steps: Path) -> None:
        """Run again as last time, writing the name of each step to `steps`."""
        progress, settings = _Steps(steps), last.settings
        if self.catalogue:
            build_catalogue(
                self.catalogue, progress, offline=settings.offline, max_time=settings.max_time, jobs=settings.jobs,
                memory_limit=settings.memory_limit, scheduler=settings.scheduler,
            )  # fmt: skip
        else:
            outputs = Outputs(last.output, last.mapping, last.review, last.provenance, last.report)
            names = {file.path: file.name for file in last.inputs}
            pipeline.run(list(names), settings, outputs, progress, names)


def _kept_files(run: Run) -> KeptFiles:
    """Return where the portal's files are kept. A server that may not write in the workspace needs another place."""
    kept = KeptFiles.of(run, run.folder / "portal")
    if os.access(run.folder, os.W_OK) or all(map(kept.has, PARTS)):
        return kept
    return KeptFiles.of(run, lasting_scratch_folder())


class _Steps(Progress):
    def __init__(self, file: Path) -> None:
        self._file = file

    @contextmanager
    def step(self, description: str, total: int | None = None) -> Iterator[Advance]:
        self._file.write_text(description, encoding="utf-8")
        yield lambda amount: None
