"""Reads the inputs as `enrich` does, runs every check, and writes a row for each fault."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from clustering.errors import InputError
from clustering.records import Kind, Work
from reconcile.extract.stage import extract
from reconcile.marc.rejects import join_rejects, rejects_beside, remarks_on
from reconcile.marc_tools.checking.elements import generic_uniform_titles, missing_elements
from reconcile.marc_tools.checking.faults import Fault, Flag
from reconcile.marc_tools.checking.statements import constant_008, control_numbers, described_works
from reconcile.model.settings import Settings
from reconcile.parallel.executors import open_executor
from reconcile.read.inputs import find_inputs
from reconcile.read.stage import read_inputs
from reconcile.store.workspace import open_workspace
from sources.files.atomic import pending_files, refuse_to_overwrite
from sources.files.tables import write_table
from sources.progress import Progress

COLUMNS = ("file", "record", "uri", "label", "fault", "detail")
# These mark every record, so they are listed last, where they bury nothing.
_OF_WHOLE_FILES = (Fault.EXAMPLE_URI, Fault.CONSTANT_008)
_ON_EXAMPLE_ORG = re.compile(r"<https?://(?:www\.)?example\.org/")


@dataclass(frozen=True, slots=True)
class Checked:
    records: int
    faults: Counter[Fault]
    warnings: tuple[str, ...]


def check(paths: Sequence[Path], output: Path, settings: Settings, progress: Progress) -> Checked:
    with (
        open_workspace(settings.workspace) as workspace,
        open_executor(settings.jobs) as pool,
        pending_files() as pending,
    ):
        files = find_inputs(paths, workspace.scratch)
        refuse_to_overwrite([output], [*(file.path for file in files), *settings.files])
        draft = pending.add(output)
        inputs = read_inputs(files, workspace, settings, pool, progress)
        if rejects := rejects_beside(output, inputs):
            refuse_to_overwrite([output, rejects], [file.path for file in files])
            join_rejects(pending.add(rejects), inputs, workspace.root)
        with progress.step("Checking the records"):
            mentions = {mention.node: mention for mention in extract(workspace, inputs, pool)}
            works = {
                node: mention.record
                for node, mention in mentions.items()
                if isinstance(mention.record, Work) and mention.record.kind is Kind.WORK and not mention.record.stub
            }
            untitled = {node: file for node, file in described_works(workspace.db).items() if node not in mentions}
            numbers = control_numbers(workspace.db, list(untitled))
            file_of = {node: mentions[node].files[0] for node in works} | untitled
            if not file_of:
                raise InputError(f"{files[0].name}: it describes no bf:Work. Give the Works with their Instances.")
            flags = [
                *(Flag(node, Fault.NO_TITLE) for node in untitled),
                *missing_elements(works),
                *generic_uniform_titles(works),
                *constant_008(workspace.db, file_of),
                # MARC has no URIs yet, so its records cannot have the wrong ones.
                *(
                    Flag(node, Fault.EXAMPLE_URI)
                    for node, file in file_of.items()
                    if _ON_EXAMPLE_ORG.match(node) and not inputs[file].records
                ),
            ]

        def row(flag: Flag) -> tuple[str, ...]:
            name, mention = inputs[file_of[flag.node]].name, mentions.get(flag.node)
            if mention:
                return name, mention.key.record, mention.local_uri, mention.label, flag.fault, flag.detail
            uri = flag.node[1:-1] if flag.node[0] == "<" else ""
            return name, numbers.get(flag.node, ""), uri, "", flag.fault, flag.detail

        flags.sort(key=lambda flag: (flag.fault in _OF_WHOLE_FILES, row(flag)))
        write_table(draft, COLUMNS, map(row, flags))
    warnings = tuple(remarks_on(inputs, workspace.root, rejects))
    return Checked(len(file_of), Counter(flag.fault for flag in flags), warnings)
