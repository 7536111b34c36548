"""Reads the inputs as `enrich` does, runs every check, and writes a row for each fault."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from clustering.errors import InputError
from clustering.records import Kind, Work
from reconcile.extract.remarks import remarks_on_nodes
from reconcile.extract.stage import extract
from reconcile.marc.rejects import join_rejects, rejects_beside, remarks_on
from reconcile.marc_tools.checking.elements import generic_uniform_titles, missing_elements
from reconcile.marc_tools.checking.faults import Fault, Flag
from reconcile.marc_tools.checking.statements import constant_008, control_numbers, described_works
from reconcile.model.mentions import Mention
from reconcile.model.settings import Settings
from reconcile.parallel.executors import open_executor
from reconcile.read.inputs import find_inputs
from reconcile.read.stage import read_inputs
from reconcile.store.workspace import Input, open_workspace
from sources.files.atomic import pending_files, refuse_to_overwrite
from sources.files.tables import write_table
from sources.progress import Progress

COLUMNS = ("file", "record", "uri", "label", "fault", "detail")
# These mark every record, so they are listed last, where they bury nothing.
_OF_WHOLE_FILES = (Fault.EXAMPLE_URI, Fault.CONSTANT_008)
_ON_EXAMPLE_ORG = re.compile(r"<https?://(?:www\.)?example\.org/")


@dataclass(frozen=True, slots=True)
class CheckResult:
    """What `check` found."""

    records: int
    faults: Counter[Fault]
    warnings: tuple[str, ...]


def check(paths: Sequence[Path], output: Path, settings: Settings, progress: Progress) -> CheckResult:
    """Check the records in some files, and list their faults in `output`."""
    with (
        open_workspace(settings.workspace) as workspace,
        open_executor(settings.jobs) as pool,
        pending_files() as pending,
    ):
        files = find_inputs(paths, workspace.scratch)
        refuse_to_overwrite([output], [*(file.path for file in files), *settings.files])
        listing = pending.add(output)
        inputs = read_inputs(files, workspace, settings, pool, progress)
        if rejects := rejects_beside(output, inputs):
            refuse_to_overwrite([output, rejects], [file.path for file in files])
            join_rejects(pending.add(rejects), inputs, workspace.root)
        with progress.step("Checking the records"):
            records = _Records(extract(workspace, inputs, pool), inputs, workspace.db)
            if not records.file_of:
                raise InputError(f"{files[0].name}: it describes no bf:Work. Give the Works with their Instances.")
            flags = sorted(records.flags(), key=lambda flag: (flag.fault in _OF_WHOLE_FILES, records.row(flag)))
        write_table(listing, COLUMNS, map(records.row, flags))
        clashes = remarks_on_nodes(workspace.db, [file.name for file in inputs])
    warnings = (*remarks_on(inputs, workspace.root, rejects), *clashes)
    return CheckResult(len(records.file_of), Counter(flag.fault for flag in flags), warnings)


class _Records:
    """The records of the inputs, each known by the node of its Work."""

    def __init__(self, mentions: Iterable[Mention], inputs: Sequence[Input], db: DuckDBPyConnection) -> None:
        self._inputs, self._db = inputs, db
        self._mentions = {mention.node: mention for mention in mentions}
        self._works = {
            node: mention.record
            for node, mention in self._mentions.items()
            if isinstance(mention.record, Work) and mention.record.kind is Kind.WORK and not mention.record.stub
        }
        self._untitled = {node: file for node, file in described_works(db).items() if node not in self._mentions}
        self._numbers = control_numbers(db, list(self._untitled))
        self.file_of = {node: self._mentions[node].files[0] for node in self._works} | self._untitled

    def flags(self) -> Iterator[Flag]:
        """Yield every fault of every record."""
        yield from (Flag(node, Fault.NO_TITLE) for node in self._untitled)
        yield from missing_elements(self._works)
        yield from generic_uniform_titles(self._works)
        yield from constant_008(self._db, self.file_of)
        for node, file in self.file_of.items():
            # MARC has no URIs yet, so its records cannot have the wrong ones.
            if _ON_EXAMPLE_ORG.match(node) and not self._inputs[file].records:
                yield Flag(node, Fault.EXAMPLE_URI)

    def row(self, flag: Flag) -> tuple[str, ...]:
        """Return the cells of `COLUMNS` for one fault."""
        name, mention = self._inputs[self.file_of[flag.node]].name, self._mentions.get(flag.node)
        if mention:
            return name, mention.key.record, mention.local_uri, mention.label, flag.fault, flag.detail
        uri = flag.node[1:-1] if flag.node[0] == "<" else ""
        return name, self._numbers.get(flag.node, ""), uri, "", flag.fault, flag.detail
