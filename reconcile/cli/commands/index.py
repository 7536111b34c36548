"""`bf-reconcile index`: build, update, download and describe a local index of authorities."""

from contextlib import closing
from datetime import datetime
from enum import StrEnum
from functools import partial
from pathlib import Path
from shlex import quote
from typing import Annotated

import typer

from reconcile.cli.options import Config, EncodingName, Jobs, Quiet
from reconcile.model.wording import counted

_SMALL_INPUT = 5_000_000
"""Below this many bytes, starting worker processes takes longer than they save."""
_MOST_USEFUL_JOBS = 4
"""One process unpacks and writes, and cannot keep more than these busy."""

Index = Annotated[Path, typer.Argument(metavar="INDEX", help="An index that `index build` made.", show_default=False)]


class DumpName(StrEnum):
    NAMES = "lc-names"
    HUBS = "lc-hubs"
    SUBJECTS = "lc-subjects"
    GENRES = "lc-genres"
    LINKS = "lc-links"


def build(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Authority files, compressed or not.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="INDEX", help="The index to write.")] = Path(
        "authorities.idx"
    ),
    encoding: EncodingName = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Build an index from authority files.

    Reads LC's dumps, MARC 21 authority records, SKOS and MADS, the dumps of Wikidata, VIAF and ISNI, and tables with
    the columns uri, label, variants and dates. The content tells which is which.

    Example: bf-reconcile index build names.madsrdf.jsonld.gz -o names.idx
    """
    from clustering.errors import OutputError
    from sources.files.opening import read_head
    from sources.index.store import is_index

    if output.is_file() and output.stat().st_size and not is_index(read_head(output, size=100)):
        raise OutputError(f"{output}: this file is not an index, so it is left alone. Give the index another name.")
    _build(files, output, None, encoding, jobs, quiet)


def add(
    index: Index,
    files: Annotated[list[Path] | None, typer.Argument(metavar="FILE", help="Further or newer files.")] = None,
    encoding: EncodingName = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Add files to an index. Their records and deprecations replace those of the same identifier.

    With no file, brings the index's keys up to this release.

    Example: bf-reconcile index add names.idx this-week.mrc
    """
    _build(files or [], index, index, encoding, jobs, quiet)


def update(
    index: Index,
    records: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Fetch only the authorities that these MARC records use. May be repeated."),
    ] = None,
    since: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="DAY", help="Read the changes from this day on, as YYYY-MM-DD."),
    ] = None,
    max_time: Annotated[
        str | None, typer.Option(metavar="TIME", help="Stop after this long (30m, 2h). The next run goes on.")
    ] = None,
    encoding: EncodingName = None,
    config: Config = None,
    quiet: Quiet = False,
) -> None:
    """Bring an index up to date from LC's change feed. If it is interrupted, run it again: it resumes.

    Example: bf-reconcile index update lc.idx --records catalogue.linked.mrc
    """
    from reconcile.cli.console import show_progress
    from reconcile.model.settings import parse_duration
    from sources.config import load_config
    from sources.files.decoding import require_encoding
    from sources.index.updating import UpdateOptions, update_index

    require_encoding(encoding)
    seconds = parse_duration(max_time) if max_time else None
    wanted = UpdateOptions(records or (), since.date() if since else None, seconds, encoding)
    with show_progress(quiet) as progress:
        done = update_index(index, load_config(config), wanted, progress)
    typer.echo(f"{index}: fetched {counted(done.fetched, 'record')}, of which {done.cancelled:,} cancelled.")
    if done.passed_over:
        typer.echo(
            f"Noted for later: {counted(done.passed_over, 'change')} to authorities that the records do not use."
        )
    for failure in done.failures:
        typer.echo(f"Not finished: {failure}.")
    if done.failures:
        typer.echo("Run this again to go on from here.")
        raise typer.Exit(3)
    name = quote(str(records[0])) if records else "records.mrc"
    typer.echo(
        f"Next: bf-reconcile insert-uris {name} --authorities {quote(str(index))} --update-headings --changed-only"
    )


def download(
    dumps: Annotated[list[DumpName], typer.Argument(metavar="DUMP", help=", ".join(DumpName) + ".")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where to keep them.")] = Path(),
    config: Config = None,
    quiet: Quiet = False,
) -> None:
    """Download LC's dumps. If it is interrupted, run it again: it resumes.

    Example: bf-reconcile index download lc-subjects lc-genres
    """
    from reconcile.cli.console import show_progress
    from sources.config import load_config
    from sources.index import download as fetching

    settings = load_config(config)
    paths = []
    for dump in dict.fromkeys(dumps):
        with show_progress(quiet) as progress:
            path, fetched = fetching.download(dump, output, settings, progress)
        typer.echo(f"{path}: {_size(path)}, {'downloaded' if fetched else 'already the newest'}")
        paths.append(quote(str(path)))
    typer.echo(f"Next: bf-reconcile index build {' '.join(paths)} -o lc.idx")


def info(index: Index) -> None:
    """Show what an index holds, and the files that it came from.

    Example: bf-reconcile index info names.idx
    """
    from sources.identifiers import SCHEMES
    from sources.index.batches import NUMBER_ONLY
    from sources.index.keys import KEYS_VERSION
    from sources.index.store import IndexFile

    with closing(IndexFile(index)) as store:
        categories, files, feeds = store.categories(), store.files(), store.followed_feeds()
    total = sum(category.records for category in categories)
    typer.echo(f"{index}: {counted(total, 'record')}, {_size(index)}")
    for category in categories:
        scheme = SCHEMES[category.scheme].title if category.scheme in SCHEMES else category.scheme
        kind = "identifiers only" if category.kind == NUMBER_ONLY else category.kind
        typer.echo(f"  {category.records:>12,}  {scheme}: {kind}{', deprecated' if category.deprecated else ''}")
    typer.echo("From:")
    for file in files:
        skipped = f", {file.skipped:,} skipped" if file.skipped else ""
        typer.echo(
            f"  {file.name} ({file.layout}, dated {file.modified}): {file.records:,} read{skipped}, on {file.added}"
        )
    for name, day, waiting in feeds:
        left = f", with {counted(waiting, 'change')} not fetched" if waiting else ""
        typer.echo(f"{SCHEMES[name].title}: the change feed has been read up to {day}{left}")
    if store.keys_version != KEYS_VERSION:
        typer.echo(
            "Another release made its keys. With new ones it would find more names in other scripts, and more bodies. "
            f"Renew them with: bf-reconcile index add {quote(str(index))}"
        )


def _build(
    files: list[Path], index: Path, base: Path | None, encoding: str | None, jobs: int | None, quiet: bool
) -> None:
    from clustering.errors import UsageError
    from reconcile.cli.console import show_progress
    from reconcile.parallel.executors import core_count, in_order, open_executor
    from sources.files.decoding import require_encoding
    from sources.index.building import build_index

    require_encoding(encoding)
    if jobs is not None and jobs < 1:
        raise UsageError("--jobs must be 1 or more.")
    if jobs is None:
        size = sum(path.stat().st_size for path in (*files, base) if path and path.is_file())
        jobs = 1 if size < _SMALL_INPUT else min(core_count(), _MOST_USEFUL_JOBS)
    with show_progress(quiet) as progress, open_executor(jobs) as executor:
        build_index(files, index, progress, base, partial(in_order, executor, ahead=4 * jobs), encoding)
    info(index)
    typer.echo(f"Next: bf-reconcile enrich graph.ttl --authorities {quote(str(index))}")


def _size(path: Path) -> str:
    size = path.stat().st_size
    return f"{size / 1e6:,.1f} MB" if size >= 1e6 else f"{size / 1e3:,.0f} kB"


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Keep authorities in a local index, to link without the network.", no_args_is_help=True)
    for command in (build, add, update, download, info):
        group.command()(command)
    app.add_typer(group, name="index")
