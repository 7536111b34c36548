"""Tells whether the last build still stands, without reading a record."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path

import msgspec

import clustering
import reconcile
import sources
from reconcile.catalogue.consortium import Consortium
from reconcile.catalogue.folder import Folder
from reconcile.catalogue.published import MANIFEST, RECEIPT, BuildSummary
from reconcile.catalogue.registry import Header
from reconcile.model.settings import Settings
from reconcile.read.inputs import InputFile
from sources.config import load_config
from sources.files.checksums import is_intact
from sources.files.opening import content_digest


@dataclass(frozen=True, slots=True)
class Receipt:
    fingerprint: str
    summary: BuildSummary


def fingerprint(consortium: Consortium, settings: Settings, files: Sequence[tuple[str, InputFile]]) -> str:
    """Of all that a build depends on, the program included."""
    small = filter(None, (settings.decisions, settings.model, settings.context))
    terms = (
        (consortium.name, consortium.base_uri, consortium.members, str(consortium.path.parent.resolve())),
        (settings.sources, settings.offline, settings.link, settings.strictness, load_config(settings.config)),
        [(member, file.name, content_digest(file.path)) for member, file in files],
        [content_digest(path) for path in small if path.exists()],
        # An index may be many gigabytes, so its size and date stand for it.
        [list(_stamps(path)) for path in filter(None, (*settings.authorities, settings.stylesheet))],
        [list(_stamps(Path(package.__path__[0]))) for package in (clustering, sources, reconcile)],
    )
    return sha256(repr(terms).encode()).hexdigest()


def standing_build(folder: Folder, header: Header, wanted: str, offline: bool) -> BuildSummary | None:
    """The last build's summary, if it finished, is whole, had the same fingerprint, and left nothing to ask."""
    build = folder.build(header.token)
    try:
        receipt = msgspec.json.decode((build / RECEIPT).read_bytes(), type=Receipt)
        finished = (build / MANIFEST).read_bytes() == (folder.workspace / MANIFEST).read_bytes()
    except (OSError, msgspec.DecodeError):
        return None
    answered = offline or not receipt.summary.run.failures
    current = finished and answered and receipt.fingerprint == wanted and is_intact(build)
    return replace(receipt.summary, up_to_date=True) if current else None


def _stamps(path: Path) -> Iterator[tuple[str, int, int]]:
    for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
        if "__pycache__" not in file.parts and file.is_file():
            yield file.name, file.stat().st_size, file.stat().st_mtime_ns
