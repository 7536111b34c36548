"""Extracts the mentions of the view `quads`, or takes them from an earlier run on the same inputs."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

import msgspec
import pyarrow as pa

import clustering.records
import sources.identifiers
import sources.marc_keys
from clustering.frozen import changed
from reconcile import __version__, mentions
from reconcile.extract.assembly import assemble
from reconcile.extract.following import describing
from reconcile.mentions import Mention
from reconcile.tables import load_mentions, save_table
from reconcile.workspace import Input, Workspace


def extract(workspace: Workspace, inputs: Sequence[Input], renamed: Mapping[str, str]) -> tuple[Sequence[Mention], str]:
    """The mentions, and the name of their table in the workspace."""
    terms = _rules_digest(), [(file.quads, file.member) for file in inputs]
    table = workspace.folder("mentions") / f"{sha256(repr(terms).encode()).hexdigest()[:32]}.parquet"
    name = table.relative_to(workspace.root).as_posix()
    with suppress(OSError, pa.ArrowException, msgspec.DecodeError):
        return load_mentions(table), name
    with describing(workspace.db) as described:
        found = assemble(described, [file.member for file in inputs])
    if renamed:
        found = [changed(one, renamed_from=renamed[one.node]) if one.node in renamed else one for one in found]
    save_table(table, found)
    return found, name


@cache
def _rules_digest() -> str:
    """Changes with the code that extracts, so that someone who adds a dialect never meets stale mentions."""
    modules = mentions, clustering.records, sources.identifiers, sources.marc_keys
    files = [*sorted(Path(__file__).parent.glob("*.py")), *(Path(str(module.__file__)) for module in modules)]
    return sha256(b"".join([__version__.encode(), *(file.read_bytes() for file in files)])).hexdigest()
