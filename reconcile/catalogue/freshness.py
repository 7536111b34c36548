"""Tells whether a catalogue's last build is up to date, without reading a record."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

import msgspec

import clustering
import reconcile
import sources
from reconcile.catalogue.consortium import Consortium, load_consortium
from reconcile.catalogue.folder import CatalogueFolder
from reconcile.catalogue.published import BUILD_INFO, MANIFEST, BuildSummary
from reconcile.catalogue.registry import RegistryHeader
from reconcile.model.settings import Settings
from reconcile.read.inputs import InputFile
from reconcile.store.workspace import Run
from sources.config import load_config
from sources.files.checksums import is_intact
from sources.files.opening import content_digest


@dataclass(frozen=True, slots=True)
class BuildInfo:
    """What a build keeps so that the next one can tell whether it has anything to do."""

    fingerprint: str
    summary: BuildSummary
    inputs: str
    """The fingerprint without the decisions."""


def fingerprint(inputs: str, settings: Settings) -> str:
    """Return a digest of all that a build depends on, given the `inputs_fingerprint`."""
    return inputs + (content_digest(settings.decisions) if settings.decisions.exists() else "")


def has_same_inputs(path: Path, run: Run) -> bool:
    """Return whether a catalogue's records and settings are still those from which a run was built."""
    consortium = load_consortium(path)
    files = [(member.id, file) for member in consortium.members for file in consortium.files_of(member)]
    info = msgspec.json.decode((run.folder / run.manifest.tables / BUILD_INFO).read_bytes(), type=BuildInfo)
    return info.inputs == inputs_fingerprint(
        consortium, replace(consortium.settings, offline=run.settings.offline), files
    )


def inputs_fingerprint(consortium: Consortium, settings: Settings, files: Sequence[tuple[str, InputFile]]) -> str:
    """Return a digest of all that a build depends on, apart from the decisions.

    That includes the program, so a build by another release, whose tables may have another format, never counts as up
    to date.
    """
    small_files = filter(None, (settings.model, settings.context))
    terms = (
        (consortium.name, consortium.base_uri, consortium.members, str(consortium.path.parent.resolve())),
        (settings.sources, settings.offline, settings.link, settings.strictness, load_config(settings.config)),
        [(member, file.name, _remembered_digest(file.path, _version(file.path))) for member, file in files],
        [content_digest(path) for path in small_files if path.exists()],
        # An index may be many gigabytes, so its size and date stand for it.
        [list(_sizes_and_dates(path)) for path in filter(None, (*settings.authorities, settings.stylesheet))],
        [list(_sizes_and_dates(Path(package.__path__[0]))) for package in (clustering, sources, reconcile)],
    )
    return sha256(repr(terms).encode()).hexdigest()


def summary_if_up_to_date(
    folder: CatalogueFolder, header: RegistryHeader, wanted: str, offline: bool
) -> BuildSummary | None:
    """Return the last build's summary if it finished, is whole, has the wanted fingerprint and left nothing to ask."""
    build = folder.build(header.token)
    try:
        info = msgspec.json.decode((build / BUILD_INFO).read_bytes(), type=BuildInfo)
        finished = (build / MANIFEST).read_bytes() == (folder.workspace / MANIFEST).read_bytes()
    except (OSError, msgspec.DecodeError):
        return None
    answered = offline or not info.summary.run.failures
    current = finished and answered and info.fingerprint == wanted and _is_whole(build, folder.workspace)
    return replace(info.summary, up_to_date=True) if current else None


def _is_whole(build: Path, workspace: Path) -> bool:
    """Return whether a build is intact, with the members' tables that its pages read. A power cut can damage those."""
    if not is_intact(build):
        return False
    inputs = msgspec.json.decode((build / MANIFEST).read_bytes())["inputs"]
    return all(is_intact(workspace / file["quads"]) for file in inputs)


def _version(path: Path) -> tuple[int, ...]:
    found = path.stat()
    return found.st_size, found.st_mtime_ns, found.st_ctime_ns, found.st_ino


@lru_cache(maxsize=1 << 12)
def _remembered_digest(path: Path, version: tuple[int, ...]) -> str:
    """Return a file's digest. The portal asks often, and the file is read only if it has been written since."""
    return content_digest(path)


def _sizes_and_dates(path: Path) -> Iterator[tuple[str, int, int]]:
    for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
        if "__pycache__" not in file.parts and file.is_file():
            yield file.name, file.stat().st_size, file.stat().st_mtime_ns
