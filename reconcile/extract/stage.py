"""Extracts the mentions from the inputs' quads, or takes them from an earlier run on the same inputs."""

import shutil
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from hashlib import sha256

from reconcile.extract.batch import ExtractContext
from reconcile.extract.describing import describe
from reconcile.extract.extractor import Extractor, MentionWriter
from reconcile.extract.joined_files import find_fused_nodes
from reconcile.extract.numbers import LocalUris
from reconcile.extract.scoping import scope_nodes
from reconcile.model.mentions import Mention
from reconcile.store.program import program_digest
from reconcile.store.table import Table
from reconcile.store.workspace import Input, Workspace


def extract(workspace: Workspace, inputs: Sequence[Input], executor: Executor) -> Table[Mention]:
    """Make the database's view `quads`, and return its mentions in the order of their keys."""
    renamed = scope_nodes(workspace.db, [workspace.root / file.quads for file in inputs], workspace.scratch)
    find_fused_nodes(workspace.db, [file.name for file in inputs])
    cache_key = program_digest(), [(file.quads, file.member) for file in inputs]
    path = workspace.folder("mentions") / sha256(repr(cache_key).encode()).hexdigest()[:32]
    with suppress(OSError, ValueError):
        return Table(path, Mention, check=True)
    (scratch := workspace.scratch / "extracting").mkdir(exist_ok=True)
    described = describe(workspace.db, scratch / "descriptions")
    context = ExtractContext(described.rows, [file.member for file in inputs], LocalUris(described.hosts), renamed)
    mentions = MentionWriter(workspace.db, path)
    Extractor(described, context, mentions, scratch, executor).run()
    shutil.rmtree(scratch, ignore_errors=True)
    mentions.finish()
    return Table(path, Mention)
