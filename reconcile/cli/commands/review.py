"""The commands `review export`, `review import` and `review decide`, by which cataloguers settle doubtful cases."""

import sys
from collections import Counter
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from clustering.errors import InputError, UsageError
from clustering.records import Kind
from reconcile.cli import options
from reconcile.cli.wording import command
from reconcile.model.settings import DEFAULT_DECISIONS, DEFAULT_WORKSPACE
from reconcile.model.wording import counted

if TYPE_CHECKING:
    from reconcile.decisions.decision import Decision
    from reconcile.model.resolution import Resolution
    from reconcile.review.importing import ImportResult
    from reconcile.review.sheet import RecordUrls
    from reconcile.store.workspace import Run

DecisionsFile = Annotated[
    Path | None,
    typer.Option("--decisions", metavar="CSV", help="What people have decided. By default, the last run's file."),
]


class Asking(StrEnum):
    LINK = "link"
    SAME = "same"
    OPUS = "opus"


class Action(StrEnum):
    SAME = "same"
    DIFFERENT = "different"
    SPLIT = "split"
    LINK = "link"
    NOT_LINK = "not-link"
    NO_AUTHORITY = "no-authority"
    LABEL = "label"
    SAME_OPUS = "same-opus"
    DIFFERENT_OPUS = "different-opus"
    SPLIT_OPUS = "split-opus"
    WITHDRAW = "withdraw"


def register(app: typer.Typer) -> None:
    review = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
    review.command("export")(export)
    review.command("import")(import_)
    review.command("decide")(decide)
    app.add_typer(review, name="review", help="Settle doubtful cases in a spreadsheet, or one at a time.")


def export(
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A .csv or .xlsx. By default, review.csv, audit.csv or naco.csv."
        ),
    ] = None,
    kind: Annotated[
        list[Kind] | None, typer.Option(metavar="KIND", case_sensitive=False, help=f"Only: {', '.join(Kind)}.")
    ] = None,
    question: Annotated[Asking | None, typer.Option(help="Only links to authorities, pairs, or Opuses.")] = None,
    library: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this member's headings.")] = None,
    min_records: Annotated[int, typer.Option(min=0, metavar="N", help="Only headings in N records or more.")] = 0,
    limit: Annotated[int | None, typer.Option(min=1, metavar="N", help="Only the first N questions.")] = None,
    split: Annotated[int, typer.Option(min=1, max=100, metavar="N", help="One sheet each for N reviewers.")] = 1,
    audit: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Instead, a sample of N automatic merges and links.")
    ] = None,
    naco: Annotated[bool, typer.Option("--naco", help="Instead, the names that need an authority.")] = False,
    decisions: DecisionsFile = None,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
) -> None:
    """Write the open questions of the last run to a sheet, the most consequential first.

    Example: bf-reconcile review export --kind person --limit 300 --split 3
    """
    from reconcile.decisions.storage import load_decisions
    from reconcile.review.audit import audit_rows
    from reconcile.review.exporting import EntityFilter, selected_rows, write_naco_list, write_sheets
    from sources.files.atomic import refuse_to_overwrite

    _refuse_combinations(bool(audit), naco, bool(question or limit), split)
    given = ["--decisions", decisions] * bool(decisions)
    run = _last_run(workspace)
    decisions = decisions or _decisions_of(run)
    output = output or _default_sheet(run, bool(audit), naco, any((kind, question, library, min_records, limit)))
    refuse_to_overwrite([output], [decisions])
    decided, wanted = load_decisions(decisions), EntityFilter(kind or (), library or (), min_records)
    if naco:
        _report_naco_list(output, write_naco_list(run.resolution, decided, wanted, output))
        return
    if audit:
        rows = audit_rows(run.resolution, decided, wanted.entities(run.resolution), audit)
    else:
        rows = selected_rows(run.resolution, decided, wanted, question, limit, _record_urls(run))
    sheets = write_sheets(rows, output, decided, split)
    for path, count in sheets.items():
        typer.echo(f"Wrote {path}: {counted(count, 'question')}.")
    if rows:
        answers = "yes or no" if audit else "yes, no, new, defer, or a URI, LCCN or Q-id"
        importing = command("review", "import", next(iter(sheets)), *given, workspace=workspace)
        typer.echo(f"Next: fill in the judgment column ({answers}), then run {importing}.")
    elif not audit:
        auditing = command("review", "export", "--audit", 100, *given, workspace=workspace)
        typer.echo(f"To check a sample of the automatic decisions, run {auditing}.")


def _record_urls(run: "Run") -> "RecordUrls":
    """Return how to link to each member's records, if the run is a catalogue's."""
    from reconcile.catalogue.consortium import load_consortium

    # A sheet without links is still of use, for example if the catalogue's file has another name.
    with suppress(InputError):
        if any(file.member for file in run.manifest.inputs):
            return {member.id: member.url_of for member in load_consortium(run.folder.parent).members}
    return {}


def _refuse_combinations(audit: bool, naco: bool, selects_questions: bool, split: int) -> None:
    if ((audit or naco) and selects_questions) or (naco and (audit or split > 1)):
        raise UsageError("--audit and --naco take no --question or --limit, and --naco no --audit or --split.")


def _default_sheet(run: "Run", audit: bool, naco: bool, is_selection: bool) -> Path:
    output = Path("naco.csv" if naco else "audit.csv" if audit else "review.csv")
    # A selection must not take the place of the run's own sheet, which holds every question.
    is_own = run.manifest.review and run.manifest.review.resolve() == output.resolve()
    return Path("review-selected.csv") if is_own and is_selection else output


def _report_naco_list(output: Path, count: int) -> None:
    typer.echo(f"Wrote {output}: {counted(count, 'heading')} with no authority yet.")
    if count:
        typer.echo("Next: once a heading is established, record it with `bf-reconcile review decide link`.")
    else:
        typer.echo("To list a heading here, judge it `new` in a review sheet, and import that.")


def import_(
    sheet: Annotated[Path, typer.Argument(metavar="SHEET", help="The judged sheet: CSV in any usual form, or .xlsx.")],
    reviewer: Annotated[str, typer.Option(metavar="NAME", help="For rows that name no reviewer.")] = "",
    overrule: Annotated[
        bool, typer.Option("--overrule", help="Replace earlier decisions, and accept clusters that have changed.")
    ] = False,
    decisions: DecisionsFile = None,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
    encoding: options.EncodingName = None,
) -> None:
    """Turn the judgments in a sheet into decisions: all of them, or none.

    Example: bf-reconcile review import graph.review.csv --reviewer "Cataloguing"
    """
    from reconcile.decisions.decision import Verb
    from reconcile.review.importing import import_sheet

    if workspace == DEFAULT_WORKSPACE and not workspace.exists() and (sheet.parent / workspace).is_dir():
        workspace = sheet.parent / workspace
    # A sheet names its own mentions, so it outlives the workspace.
    run = _last_run_if_any(workspace)
    decisions = decisions or _decisions_of(run)
    imported = import_sheet(sheet, decisions, run.resolution if run else None, reviewer, overrule, encoding)
    _report_import(imported, decisions, workspace)
    if any(decision.verb is Verb.NO_AUTHORITY for decision in imported.added):
        listing = command("review", "export", "--naco", workspace=workspace)
        typer.echo(f"To list the headings that need an authority, run {listing}.")
    if imported.added or imported.repeated:
        typer.echo(_how_to_apply(run))
    elif imported.unjudged:
        typer.echo(f"Next: write yes or no in the judgment column, save the sheet as {sheet}, and import it again.")


def _report_import(imported: "ImportResult", decisions: Path, workspace: Path) -> None:
    from reconcile.decisions.decision import Verb

    verbs = Counter(decision.verb for decision in imported.added)
    detail = f" ({', '.join(f'{verbs[verb]:,} {verb}' for verb in Verb if verbs[verb])})" if verbs else ""
    typer.echo(f"Added {counted(len(imported.added), 'decision')} to {decisions}{detail}.")
    if replaced := {id for decision in imported.added for id in decision.replaces}:
        typer.echo(f"Replaced: {', '.join(sorted(replaced))}.")
    if imported.repeated:
        typer.echo(f"Rows that say nothing new: {imported.repeated:,}.")
    if imported.unjudged:
        typer.echo(f"Not yet judged: {counted(imported.unjudged, 'row')}.")
    if imported.added and not imported.checked:
        typer.echo(
            f"No run in {workspace} holds these headings, "
            "so their clusters were not checked for changes, and of a large one only a few records are named."
        )
    for line in (*imported.remarks, *(f"Audit of {name}: {estimate}." for name, estimate in imported.audit.items())):
        typer.echo(line)


def decide(
    action: Annotated[Action, typer.Argument(metavar="DECISION", case_sensitive=False)],
    names: Annotated[list[str], typer.Argument(metavar="NAME")],
    reviewer: Annotated[str, typer.Option(metavar="NAME", help="Who decided.")] = "",
    note: Annotated[str, typer.Option(metavar="TEXT", help="Why.")] = "",
    scope: Annotated[
        str, typer.Option(metavar="record|heading", help="`heading` also covers later records with the heading.")
    ] = "record",
    overrule: Annotated[
        bool, typer.Option("--overrule", help="Replace decisions that this contradicts; link what another has.")
    ] = False,
    decisions: DecisionsFile = None,
    workspace: options.WorkspaceFolder = DEFAULT_WORKSPACE,
) -> None:
    """Add or withdraw one decision.

    \b
      same NAME NAME            merge two entities, or put a Work into an Opus
      different NAME NAME       keep two entities apart
      split NAME...             take these mentions out of their cluster
      link NAME AUTHORITY       link to a URI, an LCCN or a Q-id
      not-link NAME AUTHORITY   undo a wrong link
      no-authority NAME         no authority exists yet
      label NAME TEXT           set the preferred label
      same-opus NAME NAME       put the first Work into the Opus of the second
      different-opus NAME NAME  keep two Works out of one Opus
      split-opus NAME...        take these Works out of their Opus
      withdraw ID...            delete decisions, by their ids in decisions.csv

    A NAME is a URI from the input or the output, a heading, or a heading with its record's 001 in brackets.

    Example: bf-reconcile review decide split "Smith, John [99123]" --note "The botanist"
    """
    from reconcile.decisions.decision import Scope, Signature, Verb
    from reconcile.decisions.storage import withdraw
    from reconcile.review.arguments import decisions_from_arguments

    if action is Action.WITHDRAW:
        run = _last_run_if_any(workspace)
        for decision in withdraw(decisions or _decisions_of(run), names):
            typer.echo(f"Withdrew {decision.id} ({decision}).")
    else:
        if scope not in tuple(Scope):
            raise UsageError(f"--scope {scope}: choose record or heading.")
        run = _last_run(workspace)
        _refuse_retired(names, run)
        new = decisions_from_arguments(run.resolution, Verb(action), names, Signature(reviewer, note), Scope(scope))
        decisions = decisions or _decisions_of(run)
        if action is Action.LINK:
            new = _link_checked(new[0], names[0], decisions, run.resolution, overrule)
        _store(new, decisions, run.resolution, overrule)
        if new[0].verb is Verb.SAME:
            _warn_of_rival_links(new[0], names, run.resolution)
    typer.echo(_how_to_apply(run))


def _refuse_retired(names: list[str], run: "Run") -> None:
    """Refuse an identifier that a catalogue has retired. Whoever gives one may not know what else it now stands for."""
    from reconcile.catalogue.published import retired_uris
    from reconcile.explain.locating import current_name

    retired = retired_uris(run)
    for name in names:
        if (current := current_name(name, retired)) != name:
            raise UsageError(f"{name} was merged into {current}. Give that, or a heading with its record's 001.")


def _warn_of_rival_links(merge: "Decision", names: list[str], resolution: "Resolution") -> None:
    from reconcile.decisions.rival_links import cited, rival_links
    from reconcile.review.arguments import find_named

    if rivals := rival_links(*(find_named(resolution, name)[0] for name in names)):
        typer.echo(
            f"The two are linked to different authorities: {cited(rivals)}. One entity can have only one in each "
            f"file, so these links may all be dropped. Link the right ones, or withdraw {merge.id}."
        )


def _link_checked(
    link: "Decision", name: str, path: Path, resolution: "Resolution", overrule: bool
) -> "list[Decision]":
    """Return what to store for a link. Name any other entity that has its authority, and refuse if the two differ."""
    from reconcile.decisions.constraints import constraints_for
    from reconcile.decisions.storage import load_decisions
    from reconcile.review.arguments import find_named
    from reconcile.review.doubts import known_to_differ
    from reconcile.review.holders import Holders, moving_the_link
    from sources.identifiers import cite

    holders = Holders(resolution, constraints_for(load_decisions(path), resolution.mentions)).other_than(link)
    if not holders:
        return [link]
    entity, _ = find_named(resolution, name)
    differing = [holder for holder in holders if known_to_differ(entity, holder)]
    holder = (differing or holders)[0]
    merging = command("review", "decide", "same", entity.uri, holder.uri)
    offer = f"{holder.label} has {cite(link.authorities[0])} already. If the two are one, run {merging}."
    if differing and not overrule:
        raise InputError(f"{offer} Nothing was added. If the link belongs here and not there, give --overrule.")
    typer.echo(offer)
    return moving_the_link(resolution, link, differing)


def _store(new: "list[Decision]", path: Path, resolution: "Resolution", overrule: bool) -> None:
    """Add decisions to the file, and report them."""
    from reconcile.decisions.storage import ContradictionError, add

    try:
        added = add(path, new, overrule=overrule, mentions=resolution.mentions)
    except ContradictionError as error:
        raise InputError(f"{error} Withdraw what is wrong, or give --overrule to replace it.") from None
    for each in added:
        replaces = f" It replaces {', '.join(each.replaces)}." if each.replaces else ""
        typer.echo(f"Added {each.id} to {path} ({each}).{replaces}")
    if not added:
        typer.echo(f"{path} says so already.")


def last_decisions(workspace: Path) -> Path:
    return _decisions_of(_last_run_if_any(workspace))


def _decisions_of(run: "Run | None") -> Path:
    return _relative(run.settings.decisions) if run else DEFAULT_DECISIONS


def _how_to_apply(run: "Run | None") -> str:
    if not run:
        return "Next: to apply the decisions, run `bf-reconcile enrich` again, or build the catalogue."
    if any(file.member for file in run.manifest.inputs):
        return f"Next: to apply the decisions, run {command('catalogue', 'build', _relative(run.folder.parent))}."
    last = "enrich" if run.manifest.output else "insert-uris"
    return f"Next: to apply the decisions, run the same `bf-reconcile {last}` again."


def _last_run_if_any(workspace: Path) -> "Run | None":
    with suppress(InputError):
        return _last_run(workspace)
    return None


def _last_run(workspace: Path) -> "Run":
    from reconcile.cli.console import show_progress
    from reconcile.store.workspace import load_run

    with show_progress(quiet=not sys.stderr.isatty()) as progress, progress.step("Reading the last run"):
        return load_run(workspace)


def _relative(path: Path) -> Path:
    """Return a path relative to the current folder, if it lies within that."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
