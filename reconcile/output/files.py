"""Names the files of a run, checks them before the work starts, and writes them together at its end."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, fields, replace
from pathlib import Path

from clustering.errors import OutputError, UsageError
from clustering.findings import Strictness
from reconcile.decisions.storage import Decisions
from reconcile.marc.rejects import join_rejects
from reconcile.output.mapping import write_mapping
from reconcile.output.stage_results import StageResults
from reconcile.rdf.syntax import Syntax
from reconcile.rdf.write.graph import write_graph
from reconcile.read.inputs import STANDARD_INPUT
from reconcile.review.sheet import begin_sheet_rows, refuse_unimported, write_sheet
from reconcile.store.workspace import Input, Workspace
from sources.files.atomic import PendingFiles
from sources.files.opening import plain_name
from sources.progress import Progress

# A graph under one of these names would be taken for something that it is not.
_OTHER_FORMATS = (".zip", ".zst", ".7z", ".tar", ".tgz", ".mrc", ".mrk", ".marc", ".marcxml", ".csv", ".xlsx", ".html")


@dataclass(frozen=True, slots=True)
class Outputs:
    """The files that a run is to write."""

    graph: Path | None = None
    mapping: Path | None = None
    review: Path | None = None
    provenance: Path | None = None
    report: Path | None = None
    rejects: Path | None = None
    beside_input: bool = False
    """Give the graph and the review sheet names of their own if they have none."""

    @property
    def files(self) -> dict[str, Path]:
        named = ((field.name, getattr(self, field.name)) for field in fields(self))
        return {name: path for name, path in named if isinstance(path, Path)}

    def named_after(self, first: Path, syntax: Syntax) -> "Outputs":
        """Fill in the default names: `graph.ttl` gives `graph.enriched.ttl`, with the review sheet beside it."""
        if not self.beside_input:
            return self
        if str(self.graph) == STANDARD_INPUT:
            raise UsageError("-o -: the graph is written to a file, whole or not at all. Give its name.")
        if first.is_dir():
            stem = first.resolve() if first.name in ("", "..") else first
        else:
            stem = plain_name(first).with_suffix("") if first.is_file() else Path("graph")
        same_syntax = first.is_file() and Syntax.of_name(first) is syntax
        suffix = first.name.removeprefix(stem.name) if same_syntax else syntax.suffix
        graph = self.graph or stem.with_name(f"{stem.name}.enriched{suffix}")
        review = graph.with_name(plain_name(graph).stem.removesuffix(".enriched") + ".review.csv")
        return replace(self, graph=graph, review=self.review or review)


def default_syntax(inputs: Sequence[Input]) -> Syntax:
    """Return the inputs' syntax or, where they differ, one that can hold them all."""
    syntaxes = {Syntax(file.syntax) for file in inputs}
    if len(syntaxes) == 1:
        return syntaxes.pop()
    return Syntax.TRIG if any(file.named_graphs for file in inputs) else Syntax.TURTLE


def refuse_other_format(path: Path) -> None:
    """Raise `UsageError` if a graph's file name promises something other than RDF."""
    if (suffix := plain_name(path).suffix.lower()) in _OTHER_FORMATS:
        raise UsageError(
            f"{path}: a graph cannot be written as {suffix}. End the name in .ttl, .trig, .nt, .nq, .rdf or "
            ".jsonld, then perhaps .gz, .bz2 or .xz. For MARC, see `bf-reconcile export` and `insert-uris`."
        )


def refuse_lost_graphs(outputs: Outputs, inputs: Sequence[Input]) -> None:
    """Raise an error unless each graph's file name stands for a syntax that can hold all of it."""
    named = next((file for file in inputs if file.named_graphs), None)
    for path in filter(None, (outputs.graph, outputs.provenance)):
        refuse_other_format(path)
        syntax = Syntax.of_name(path) or default_syntax(inputs)
        if named and not syntax.holds_graphs:
            raise OutputError(
                f"{path}: {syntax.value} cannot hold the named graphs of {named.name}. "
                f"Write TriG instead: {plain_name(path).with_suffix('.trig')}"
            )


def write_outputs(
    pending: dict[str, Path], outputs: Outputs, results: StageResults, decisions: Decisions,
    strictness: Strictness, workspace: Workspace, executor: Executor, progress: Progress,
) -> None:  # fmt: skip
    """Write each output to its path in `pending`, from the resolution and the tables that `rewrite` left."""
    db, inputs, resolution = workspace.db, results.inputs, results.resolution
    sheet = begin_sheet_rows(resolution, results.questions, executor) if outputs.review else ()
    apart = "" if outputs.provenance else " UNION ALL SELECT * FROM provenance"
    db.execute(f"CREATE OR REPLACE TEMP VIEW graph AS SELECT * FROM enriched{apart}")
    for name in "graph", "provenance":
        if path := outputs.files.get(name):
            syntax = Syntax.of_name(path) or default_syntax(inputs)
            write_graph(db, name, pending[name], syntax, workspace.scratch, executor, progress)
    if outputs.rejects:
        join_rejects(pending["rejects"], inputs, workspace.root)
    if outputs.mapping:
        write_mapping(pending["mapping"], resolution, results.base_uri)
    if outputs.review:
        # Someone may have begun to judge the old sheet while the run went on.
        refuse_unimported(outputs.review, decisions)
        write_sheet(list(sheet), pending["review"])
    if outputs.report:
        from reconcile.output.report.page import write_report

        with progress.step("Writing the report"):
            write_report(pending["report"], resolution, decisions, strictness, outputs.review)


def open_outputs(pending: PendingFiles, outputs: Outputs, decisions: Decisions) -> dict[str, Path]:
    """Return the temporary path of each output.

    A file that cannot or must not be written fails here, and not after the lookups.
    """
    if outputs.review:
        refuse_unimported(outputs.review, decisions)
    return {name: pending.add(path) for name, path in outputs.files.items()}
