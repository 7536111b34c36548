"""Writes the graph that an enriched one was made from."""

from dataclasses import dataclass
from pathlib import Path

from clustering.errors import InputError
from reconcile.model.settings import Settings
from reconcile.output.enriched_graph import open_enriched
from reconcile.output.files import refuse_other_format
from reconcile.rdf.syntax import Syntax
from reconcile.rdf.write.graph import write_graph
from reconcile.read.reverting.inputs import missing_remark
from reconcile.store.sql import number_of
from sources.files.atomic import replacing
from sources.progress import Progress


@dataclass(frozen=True, slots=True)
class Reverted:
    """What `revert` did."""

    output: Path
    restored: int
    """How many nodes have their own URI again."""
    warnings: tuple[str, ...]


def revert_graph(
    path: Path, provenance: Path | None, output: Path, settings: Settings, progress: Progress, name: str = ""
) -> Reverted:
    """Write the input of the run that made a graph, with the statements that have been added since."""
    refuse_other_format(output)
    with open_enriched(path, provenance, output, settings, progress, name) as graph:
        if not graph.runs.made_by:
            raise InputError(
                f"{graph.name}: it has no provenance to revert by. Either enrich did not write it, or an earlier "
                "release did, which kept too little; or it is a catalogue's graph. Go back to the original files."
            )
        db, syntax = graph.workspace.db, Syntax.of_name(output) or graph.syntax
        with replacing(output) as unfinished:
            missing = graph.undo(progress)
            write_graph(db, "reverted", unfinished, syntax, graph.workspace.scratch, graph.executor, progress)
        warnings = (missing_remark(graph.name, missing),) if missing else ()
        return Reverted(output, number_of(db, "SELECT count(*) FROM replacements WHERE old != new"), warnings)
