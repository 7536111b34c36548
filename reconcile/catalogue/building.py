"""Builds a catalogue on the stages of `enrich`, with the registry choosing the URIs.

A build fills a new folder of the workspace, and takes effect when the registry that names that folder is renamed into
place. Until then the previous build and its identifiers stand.
"""

import secrets
import shutil
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import msgspec

from clustering.frozen import changed
from reconcile.catalogue.consortium import Consortium, load_consortium
from reconcile.catalogue.folder import CHANGES, CatalogueFolder, write_change_list
from reconcile.catalogue.forms import find_forms
from reconcile.catalogue.freshness import BuildInfo, fingerprint, inputs_fingerprint, summary_if_up_to_date
from reconcile.catalogue.graph import store_quads
from reconcile.catalogue.holdings import find_holdings
from reconcile.catalogue.id_assigner import IdAssigner
from reconcile.catalogue.loading import load_members
from reconcile.catalogue.published import BUILD_INFO, CONTENTS, MANIFEST, MENTIONS, QUADS, BuildContents, BuildSummary
from reconcile.catalogue.registry import Registry, write_registry
from reconcile.marc.rejects import join_rejects, rejects_beside, remarks_on
from reconcile.model.mentions import Mention
from reconcile.model.resolution import Resolution
from reconcile.output.stage_results import StageResults
from reconcile.output.summary import Summary, summarise
from reconcile.pipeline import Runner, open_runner
from reconcile.read.inputs import InputFile
from reconcile.read.stage import read_inputs
from reconcile.resolve.linked_cluster import LinkedCluster
from reconcile.review.sheet import begin_sheet_rows, refuse_unimported, write_sheet
from reconcile.store.pruning import pruned_afterwards
from reconcile.store.run_tables import copy_tables
from reconcile.store.table import Table
from reconcile.store.workspace import Input, RunManifest, open_workspace
from sources.files.atomic import pending_files
from sources.files.checksums import write_checksum
from sources.progress import SILENT, Progress


def build_catalogue(
    path: Path | str,
    progress: Progress = SILENT,
    *,
    offline: bool = False,
    force: bool = False,
    max_time: float | None = None,
    jobs: int | None = None,
    memory_limit: int | None = None,
    scheduler: str | None = None,
) -> BuildSummary:
    """Bring the catalogue up to date. `force` builds it even if nothing has changed."""
    consortium = load_consortium(Path(path))
    settings = replace(
        consortium.settings, offline=offline, max_time=max_time, jobs=jobs, memory_limit=memory_limit,
        scheduler=scheduler,
    )  # fmt: skip
    files = [(member.id, file) for member in consortium.members for file in consortium.files_of(member)]
    folder = CatalogueFolder(consortium.path.parent)
    with folder.locked():
        header = folder.header(consortium.base_uri)
        inputs = inputs_fingerprint(consortium, settings, files)
        wanted = fingerprint(inputs, settings)
        if not force and (standing := summary_if_up_to_date(folder, header, wanted, offline)):
            return standing
        before = folder.load_registry(header, progress)
        with (
            open_workspace(settings.workspace, memory_limit) as workspace,
            pruned_afterwards(workspace.root),
            open_runner(settings, workspace, [file for _, file in files], progress) as runner,
        ):
            refuse_unimported(folder.review, runner.decisions)
            folder.discard_builds(header.token)
            return _Build(consortium, folder, runner, files, before).run(wanted, inputs)


class _Build:
    """One build: the `pipeline.Job` that reads the members' files and writes a build's folder."""

    def __init__(
        self,
        consortium: Consortium,
        folder: CatalogueFolder,
        runner: Runner,
        files: Sequence[tuple[str, InputFile]],
        previous: Registry,
    ) -> None:
        self._consortium = consortium
        self._folder = folder
        self._runner = runner
        self._files = files
        self._ids = IdAssigner(previous)
        self._token = secrets.token_hex(8)
        self._build = folder.build(self._token)

    def run(self, fingerprint: str, inputs: str) -> BuildSummary:
        """Run the stages, and put the build into effect."""
        results, run_summary = self._runner.run(self, self._consortium.base_uri)
        summary = self._summary(run_summary)
        (self._build / BUILD_INFO).write_bytes(msgspec.json.encode(BuildInfo(fingerprint, summary, inputs)))
        write_checksum(self._build)
        with self._runner.progress.step("Recording the identifiers"):
            self._commit(results.inputs)
        self._runner.workspace.discard_mentions_but(results.mentions.path)
        return summary

    def read(self) -> Sequence[Input]:
        runner = self._runner
        # A month without changes may well give an empty file, but a member's first load is never one.
        first_files = dict(reversed(self._files))
        empty = [file for member, file in self._files if file != first_files[member] and not file.path.stat().st_size]
        runner.warnings.extend(f"{file.name}: the file is empty, and changes nothing" for file in empty)
        files = [(member, file) for member, file in self._files if file == first_files[member] or file not in empty]
        read = read_inputs(
            [file for _, file in files], runner.workspace, runner.settings, runner.executor, runner.progress
        )
        inputs = [replace(file, member=member) for file, (member, _) in zip(read, files, strict=True)]
        self._loads = load_members(runner.workspace, inputs, self._consortium.base_uri, runner.progress)
        runner.workspace.mark_used(loaded := [load.input for load in self._loads])
        return loaded

    def choose_uris(self, clusters: Sequence[LinkedCluster], mentions: Table[Mention], base: str) -> list[str]:
        return self._ids.choose_uris(clusters, mentions, base)

    def write(self, results: StageResults) -> Summary:
        runner, folder, resolution = self._runner, self._folder, results.resolution
        summarising = runner.executor.submit(summarise, resolution, len(results.questions))
        urls = {member.id: member.url_of for member in self._consortium.members}
        sheet_rows = begin_sheet_rows(resolution, results.questions, runner.executor, urls)
        # What follows reads each of these many times.
        loaded = changed(resolution, mentions=tuple(resolution.mentions), entities=tuple(resolution.entities))
        self._registry = self._ids.registry([entity.label for entity in loaded.entities], self._token)
        self._contents = self._find_contents(loaded)
        self._build.mkdir(parents=True)
        with runner.progress.step("Storing the graph, with holdings and forms of names"):
            store_quads(runner.workspace.db, loaded, self._contents, self._build)
        self._write_tables(results)
        self._sheet = list(sheet_rows)
        remarks = remarks_on(results.inputs, runner.workspace.root, self._rejects(results.inputs))
        remarks += [remark for load in self._loads for remark in load.remarks]
        changes = folder.change_list(self._registry.header.build)
        files = {"registry": str(folder.registry), "changes": str(changes), "review": str(folder.review)}
        return replace(summarising.result(), warnings=tuple(remarks), files=files)

    def _find_contents(self, resolution: Resolution) -> BuildContents:
        consortium = self._consortium
        held = find_holdings(resolution, self._loads, consortium.members)
        forms = find_forms(self._runner.workspace.db, resolution, [load.input.member for load in self._loads])
        return BuildContents(
            consortium.name, consortium.base_uri, consortium.members, *self._registry.retired_uris(), held, forms
        )

    def _write_tables(self, results: StageResults) -> None:
        build = self._build
        copy_tables(results.tables, build)
        shutil.copytree(results.mentions.path, build / MENTIONS)
        (build / CONTENTS).write_bytes(msgspec.json.encode(self._contents))
        tables = build.relative_to(self._folder.workspace).as_posix()
        manifest = RunManifest(
            self._runner.settings,
            tuple(results.inputs),
            f"{tables}/{MENTIONS}",
            results.base_uri,
            output=build / QUADS,
            review=self._folder.review,
            tables=tables,
            decisions=self._runner.decisions.digests(),
        )
        (build / MANIFEST).write_bytes(manifest.encode())

    def _rejects(self, inputs: Sequence[Input]) -> Path | None:
        return rejects_beside(self._consortium.path, inputs)

    def _commit(self, inputs: Sequence[Input]) -> None:
        """Put the catalogue's files in place, in order. If a build dies after the first, the next one finishes it."""
        folder, registry = self._folder, self._registry
        with pending_files() as pending:
            write_registry(registry, pending.add(folder.registry))
            write_change_list(registry, pending.add(folder.change_list(registry.header.build)))
            write_sheet(self._sheet, pending.add(folder.review))
            if rejects := self._rejects(inputs):
                join_rejects(pending.add(rejects), inputs, folder.workspace)
            pending.add(folder.built_marker)
            shutil.copyfile(self._build / MANIFEST, pending.add(folder.workspace / MANIFEST))
            # Someone may have begun to judge the old sheet while the build went on.
            refuse_unimported(folder.review, self._runner.decisions)

    def _summary(self, run: Summary) -> BuildSummary:
        records = Counter(held.holding.member for held in self._contents.held)
        changes = Counter[str](change.change for change in self._registry.changes)
        return BuildSummary(
            self._contents.name,
            self._registry.header.build,
            {member.id: records[member.id] for member in self._contents.members},
            {change: changes[change] for change in CHANGES},
            run,
        )
