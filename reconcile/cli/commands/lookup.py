"""`bf-reconcile lookup`: what each source has for one heading, and what `enrich` would make of it."""

import json
from dataclasses import replace
from typing import Annotated, Any

import typer

from clustering.findings import Strictness, Thresholds
from clustering.records import Kind
from reconcile.cli import options
from reconcile.model.settings import DEFAULT_WORKSPACE

_KINDS = "person, family, organization, meeting, jurisdiction, work, subject, genre or place"


def register(app: typer.Typer) -> None:
    app.command()(lookup)


def lookup(
    heading: Annotated[str, typer.Argument(metavar="HEADING", help="A name, a title or a subject, in quotes.")],
    kind: Annotated[
        Kind | None,
        typer.Option("--kind", metavar="KIND", case_sensitive=False, help=f"{_KINDS}. By default, what it looks like."),
    ] = None,
    title: Annotated[
        list[str] | None, typer.Option(metavar="TEXT", help="A title by this agent, as evidence. Repeatable.")
    ] = None,
    author: Annotated[str, typer.Option(metavar="NAME", help="Look up HEADING as a work by this author.")] = "",
    limit: Annotated[int, typer.Option(metavar="N", min=1, help="Candidates to show from each source.")] = 5,
    authorities: options.Authorities = None,
    encoding: options.EncodingName = None,
    source: options.Sources = None,
    offline: options.Offline = False,
    strictness: options.StrictnessOption = Strictness.NORMAL,
    config: options.Config = None,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
    as_json: options.AsJson = False,
    quiet: options.Quiet = False,
) -> None:
    """Show the candidates that each source has for one heading, with the reasons for and against.

    \b
    Examples:
      bf-reconcile lookup "Melville, Herman, 1819-1891"
      bf-reconcile lookup "Dumas, Alexandre" --title "La dame aux camélias" --source loc
    """
    from reconcile.cli.console import show_progress
    from sources.config import load_config
    from sources.files.decoding import require_encoding
    from sources.lookup import open_lookup
    from sources.lookup.inspection import results_as_json
    from sources.lookup.typed_headings import record_of, rules_for

    record = record_of(heading, kind, title or (), author)
    with (
        show_progress(quiet) as progress,
        open_lookup(
            authorities=authorities or (),
            services=source or None,
            config=replace(load_config(config), brief=True),
            folder=workspace / "authorities",
            offline=offline,
            progress=progress,
            encoding=require_encoding(encoding),
        ) as opened,
        progress.step("Looking it up"),
    ):
        showings, outcome = opened.inspect(record, rules_for(record, Thresholds.at(strictness), opened.namesakes))
    result = results_as_json(record, showings, outcome)
    typer.echo(json.dumps(result, indent=2, ensure_ascii=False) if as_json else "\n".join(_lines(result, limit)))
    if result["failures"]:
        raise typer.Exit(3)


def _lines(result: dict[str, Any], limit: int) -> list[str]:
    by_source = [line for source in result["sources"] for line in _source_lines(source, limit)]
    lines = [*by_source, "", *_conclusion(result)]
    if result["failures"]:
        shown = {source["failure"] for source in result["sources"]}
        lines += [f"Not checked: {why}" for why in result["failures"] if why not in shown]
        lines.append("Some lookups could not be made. `bf-reconcile sources` tries each service.")
    return lines


def _source_lines(source: dict[str, Any], limit: int) -> list[str]:
    candidates = source["candidates"]
    lines = ["", source["name"]]
    for each in candidates[:limit]:
        lines.append(f"  {each['verdict']:9} {each['score']:>4}  {each['label']}  {each['uri']}")
        lines += [f"{'':18}{'; '.join(each['reasons'])}"] if each["reasons"] else []
    if len(candidates) > limit:
        lines.append(f"  and {len(candidates) - limit} more, which --limit shows")
    if source["incomplete"]:
        lines.append("  It has more than it returned.")
    if not candidates:
        lines.append(f"  not checked: {source['failure']}" if source["failure"] else "  no candidates")
    return lines


def _conclusion(result: dict[str, Any]) -> list[str]:
    """Return what `enrich` would do with the heading."""
    if result["links"]:
        links = (f"  {uri}" for uri in result["links"])
        return ["With no namesake in the catalogue, `enrich` would link it to", *links]
    if result["review"]:
        return ["`enrich` would send it to review. Dates, or a --title, may settle it."]
    if not result["sources"]:
        return ["No source could be asked about it. Give --authorities or another --source, or drop --offline."]
    if result["failures"]:
        return []
    return [f"Nothing fits it as a heading of the kind {result['kind']}. Try a fuller form, or --kind."]
