"""`bf-reconcile index`: build, update, download and describe a local index of authorities."""

from contextlib import closing
from enum import StrEnum
from pathlib import Path
from shlex import quote
from typing import Annotated

import typer

Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]
Index = Annotated[Path, typer.Argument(metavar="INDEX", help="An index that `index build` made.", show_default=False)]


class Dump(StrEnum):
    NAMES = "lc-names"
    HUBS = "lc-hubs"
    SUBJECTS = "lc-subjects"
    GENRES = "lc-genres"


def build(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Authority files, compressed or not.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="INDEX", help="The index to write.")] = Path(
        "authorities.idx"
    ),
    quiet: Quiet = False,
) -> None:
    """Build an index from authority files.

    Reads LC's dumps, MARC 21 authority records, SKOS and MADS, the dumps of Wikidata, VIAF and ISNI, and tables with
    the columns uri, label, variants and dates. The content tells which is which.

    Example: bf-reconcile index build names.madsrdf.jsonld.gz -o names.idx
    """
    from clustering.errors import OutputError
    from reconcile.cli.console import show_progress
    from sources.files.opening import read_head
    from sources.index.building import build_index
    from sources.index.store import is_index

    if output.is_file() and output.stat().st_size and not is_index(read_head(output, size=100)):
        raise OutputError(f"{output}: this file is not an index, so it is left alone. Give the index another name.")
    with show_progress(quiet) as progress:
        build_index(files, output, progress)
    _conclude(output)


def add(
    index: Index,
    files: Annotated[list[Path] | None, typer.Argument(metavar="FILE...", help="Further or newer files.")] = None,
    quiet: Quiet = False,
) -> None:
    """Add files to an index. Their records and deprecations replace those of the same identifier.

    With no file, brings the index's keys up to this release.

    Example: bf-reconcile index add names.idx this-week.mrc
    """
    from reconcile.cli.console import show_progress
    from sources.index.building import build_index

    with show_progress(quiet) as progress:
        build_index(files or [], index, progress, base=index)
    _conclude(index)


def download(
    dumps: Annotated[list[Dump], typer.Argument(metavar="DUMP...", help=", ".join(Dump) + ".")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where to keep them.")] = Path(),
    config: Annotated[Path | None, typer.Option(metavar="TOML", help="Settings, for the contact address.")] = None,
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
    from sources.index.keys import KEYS_VERSION
    from sources.index.store import Store

    with closing(Store(index)) as store:
        categories, files = store.categories(), store.files()
    typer.echo(f"{index}: {sum(category.records for category in categories):,} records, {_size(index)}")
    for category in categories:
        scheme = SCHEMES[category.scheme].title if category.scheme in SCHEMES else category.scheme
        kind = "identifiers only" if category.kind == "number" else category.kind
        typer.echo(f"  {category.records:>12,}  {scheme}: {kind}{', deprecated' if category.deprecated else ''}")
    typer.echo("From:")
    for file in files:
        skipped = f", {file.skipped:,} skipped" if file.skipped else ""
        typer.echo(
            f"  {file.name} ({file.layout}, dated {file.modified}): {file.records:,} read{skipped}, on {file.added}"
        )
    if store.keys_version != KEYS_VERSION:
        typer.echo(f"Another release made its keys. Renew them with: bf-reconcile index add {quote(str(index))}")


def _conclude(index: Path) -> None:
    info(index)
    typer.echo(f"Next: bf-reconcile enrich graph.ttl --authorities {quote(str(index))}")


def _size(path: Path) -> str:
    size = path.stat().st_size
    return f"{size / 1e6:,.1f} MB" if size >= 1e6 else f"{size / 1e3:,.0f} kB"


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Keep authorities in a local index, to link without the network.", no_args_is_help=True)
    for command in (build, add, download, info):
        group.command()(command)
    app.add_typer(group, name="index")
