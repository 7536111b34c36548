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

from reconcile.catalogue.consortium import Consortium, load_consortium
from reconcile.catalogue.folder import CHANGES, Folder, write_change_list
from reconcile.catalogue.forms import find_forms
from reconcile.catalogue.freshness import Receipt, fingerprint, standing_build
from reconcile.catalogue.graph import store_quads, write_catalogue_graph
from reconcile.catalogue.holdings import find_holdings
from reconcile.catalogue.loading import load_members
from reconcile.catalogue.published import CONTENTS, GRAPH, MANIFEST, MENTIONS, RECEIPT, BuildSummary, Contents
from reconcile.catalogue.records import Load
from reconcile.catalogue.registry import Registry, write_registry
from reconcile.catalogue.succession import Succession
from reconcile.marc.rejects import join_rejects, rejects_beside, remarks_on
from reconcile.model.resolution import Resolution
from reconcile.output.summary import summarise
from reconcile.pipeline import Runner, open_runner
from reconcile.rdf.syntax import Syntax
from reconcile.read.inputs import InputFile
from reconcile.read.stage import read_inputs
from reconcile.review.sheet import SheetRow, begin_sheet_rows, refuse_unimported, write_sheet
from reconcile.rewrite.rewriting import rewrite
from reconcile.store.run_tables import save_resolution
from reconcile.store.workspace import Input, RunManifest, open_workspace
from sources.files.atomic import pending_files
from sources.files.checksums import checksum_path, write_checksum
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
    folder = Folder(consortium.path.parent)
    with folder.locked():
        header = folder.header(consortium.base_uri)
        wanted = fingerprint(consortium, settings, files)
        if not force and (standing := standing_build(folder, header, wanted, offline)):
            return standing
        before = folder.load_registry(header, progress)
        with (
            open_workspace(settings.workspace, memory_limit) as workspace,
            open_runner(settings, workspace, [file for _, file in files], progress) as engine,
        ):
            refuse_unimported(folder.review, engine.decisions)
            folder.discard_builds(header.token)
            return _Build(consortium, folder, engine).run(files, before, wanted)


class _Build:
    def __init__(self, consortium: Consortium, folder: Folder, engine: Runner) -> None:
        self._consortium = consortium
        self._folder = folder
        self._engine = engine
        self._token = secrets.token_hex(8)
        self._build = folder.build(self._token)

    def run(self, files: Sequence[tuple[str, InputFile]], before: Registry, fingerprint: str) -> BuildSummary:
        engine, base = self._engine, self._consortium.base_uri
        workspace, progress = engine.workspace, engine.progress
        with engine.timed("read"):
            loads = self._read(files)
        inputs = [load.input for load in loads]
        mentions = engine.extract(inputs)
        table = workspace.name_of(mentions.path)
        with engine.timed("resolve"):
            succession = Succession(before)
            resolution = engine.resolve(mentions, tuple(file.name for file in inputs), base, succession.choose_uris)
            registry = succession.registry([entity.label for entity in resolution.entities], self._token)
        with engine.timed("rewrite"), progress.step("Rewriting the graph"):
            contents = self._contents(resolution, loads, registry)
            rewrite(workspace, resolution, base, engine.lookup.source_names, engine.executor)
        with engine.timed("write"):
            rows = begin_sheet_rows(resolution, engine.decisions, engine.executor)
            self._write(resolution, contents, loads, table)
            sheet = list(rows)
        rejects = rejects_beside(self._consortium.path, inputs)
        summary = self._summary(resolution, contents, loads, registry, rejects)
        (self._build / RECEIPT).write_bytes(msgspec.json.encode(Receipt(fingerprint, summary)))
        write_checksum(self._build)
        with progress.step("Recording the identifiers"):
            self._commit(sheet, registry, inputs, rejects)
        in_use = {workspace.root / name for name in (table, *(file.quads for file in inputs))}
        in_use |= set(map(checksum_path, in_use))
        for unused in {*workspace.folder("members").iterdir(), *workspace.folder("mentions").iterdir()} - in_use:
            if unused.is_dir():
                shutil.rmtree(unused)
            else:
                unused.unlink()
        return summary

    def _read(self, files: Sequence[tuple[str, InputFile]]) -> list[Load]:
        engine = self._engine
        # A month without changes may well give an empty file, but a member's first load is never one.
        firsts = dict(reversed(files))
        idle = [(member, file) for member, file in files if file != firsts[member] and not file.path.stat().st_size]
        engine.warnings.extend(f"{file.name}: the file is empty, and changes nothing" for _, file in idle)
        files = [load for load in files if load not in idle]
        read = read_inputs(
            [file for _, file in files], engine.workspace, engine.settings, engine.executor, engine.progress
        )
        inputs = [replace(file, member=member) for file, (member, _) in zip(read, files, strict=True)]
        return load_members(engine.workspace, inputs, self._consortium.base_uri, engine.progress)

    def _contents(self, resolution: Resolution, loads: Sequence[Load], registry: Registry) -> Contents:
        consortium = self._consortium
        held = find_holdings(resolution, loads, consortium.members)
        forms = find_forms(self._engine.workspace.db, resolution, [load.input.member for load in loads])
        return Contents(consortium.name, consortium.base_uri, consortium.members, *registry.fates(), held, forms)

    def _write(self, resolution: Resolution, contents: Contents, loads: Sequence[Load], mentions: str) -> None:
        engine, build, workspace = self._engine, self._build, self._engine.workspace
        build.mkdir(parents=True)
        with engine.progress.step("Adding holdings and forms of names"):
            store_quads(workspace.db, resolution, contents, build)
        write_catalogue_graph(
            workspace.db, build, resolution.entities, build / GRAPH, Syntax.N_QUADS, workspace.scratch,
            engine.executor, engine.progress,
        )  # fmt: skip
        save_resolution(build, resolution)
        shutil.copytree(workspace.root / mentions, build / MENTIONS)
        (build / CONTENTS).write_bytes(msgspec.json.encode(contents))
        tables = build.relative_to(self._folder.workspace).as_posix()
        inputs, base = tuple(load.input for load in loads), contents.base_uri
        manifest = RunManifest(
            engine.settings, inputs, f"{tables}/{MENTIONS}", base, build / GRAPH, None, self._folder.review, tables
        )
        (build / MANIFEST).write_bytes(manifest.encode())

    def _commit(self, sheet: list[SheetRow], registry: Registry, inputs: Sequence[Input], rejects: Path | None) -> None:
        """The drafts are renamed in this order. A build that dies after the first is finished by the next."""
        folder, decisions = self._folder, self._engine.decisions
        with pending_files() as drafts:
            write_registry(registry, drafts.draft(folder.registry))
            write_change_list(registry, drafts.draft(folder.change_list(registry.header.build)))
            write_sheet(sheet, drafts.draft(folder.review))
            if rejects:
                join_rejects(drafts.draft(rejects), inputs, folder.workspace)
            drafts.draft(folder.witness)
            shutil.copyfile(self._build / MANIFEST, drafts.draft(folder.workspace / MANIFEST))
            # Someone may have begun to judge the old sheet while the build went on.
            refuse_unimported(folder.review, decisions)

    def _summary(
        self,
        resolution: Resolution,
        contents: Contents,
        loads: Sequence[Load],
        registry: Registry,
        rejects: Path | None,
    ) -> BuildSummary:
        folder, engine, number = self._folder, self._engine, registry.header.build
        records = Counter(held.holding.member for held in contents.held)
        changes = Counter[str](change.change for change in registry.changes)
        remarks = remarks_on([load.input for load in loads], engine.workspace.root, rejects)
        remarks += [remark for load in loads for remark in load.remarks]
        written = {"registry": folder.registry, "changes": folder.change_list(number), "review": folder.review}
        run = replace(
            summarise(resolution),
            warnings=(*remarks, *engine.warnings),
            files={name: str(path) for name, path in written.items()},
            seconds=engine.seconds,
            decisions=len(engine.decisions),
        )
        held = {member.id: records[member.id] for member in contents.members}
        return BuildSummary(contents.name, number, held, {change: changes[change] for change in CHANGES}, run)
