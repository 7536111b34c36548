"""Times `enrich` and `catalogue build` on a folder of files of one record, beside one file of all those records.

Run `python -m benchmarks.small_files [SYNTAX...]`. Each command runs in an empty workspace. With `--reruns` it runs
again with nothing changed, and again after the last record is taken away.
"""

import argparse
import lzma
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from pyoxigraph import RdfFormat, parse, serialize

from benchmarks.accuracy import DATA, print_table
from benchmarks.speed import GRAPH, Timing, enriching, run_once

MARC = DATA / "scale" / "gpo-1.mrc.xz"
SYNTAXES = ("rdf", "ttl", "jsonld", "mrc")
RUNS = ("first", "again", "one record fewer")
_BUILD = "-m", "reconcile", "catalogue", "build", "--offline", "--force", "--no-portal", "--json", "--quiet"
COMMANDS = {"enrich": enriching("records"), "catalogue build": _BUILD}

_CATALOGUE = 'base_uri = "https://id.example.org/"\nsources = []\n[[members]]\nid = "gpo"\nfiles = ["records"]\n'
_START_OF_RECORD = re.compile(rb'(?=<bf:Work rdf:about="[^"]*#Work">)')


def records_in(syntax: str, count: int) -> tuple[list[bytes], Callable[[Sequence[bytes]], bytes]]:
    """Return the first records, and the function that makes a file of some of them."""
    with lzma.open(MARC if syntax == "mrc" else GRAPH) as file:
        text = file.read()
    if syntax == "mrc":
        return [record + b"\x1d" for record in text.split(b"\x1d", count)[:count]], b"".join
    opening, *records = _START_OF_RECORD.split(text.rpartition(b"</rdf:RDF>")[0], count + 1)
    return records[:count], partial(graph_of, syntax, opening)


def graph_of(syntax: str, opening: bytes, records: Sequence[bytes]) -> bytes:
    xml = b"".join([opening, *records, b"</rdf:RDF>"])
    if syntax == "rdf":
        return xml
    prefixes = dict(re.findall(r'xmlns:(\w+)="([^"]*)"', opening.decode()))
    quads = parse(xml, RdfFormat.RDF_XML, lenient=True)
    return serialize(quads, format=RdfFormat.from_extension(syntax), prefixes=prefixes) or b""


def lay_out(folder: Path, syntax: str, files: Sequence[bytes]) -> None:
    """Make these the only files of the catalogue in `folder`."""
    (folder / "records").mkdir(parents=True, exist_ok=True)
    (folder / "catalogue.toml").write_text(_CATALOGUE)
    for old in list((folder / "records").iterdir()):
        old.unlink()
    for number, content in enumerate(files):
        (folder / "records" / f"{number:06}.{syntax}").write_bytes(content)


def timed(command: Sequence[object], syntax: str, files: Sequence[bytes], fewer: Sequence[bytes]) -> Iterator[Timing]:
    """Make each of `RUNS` when its timing is asked for."""
    with TemporaryDirectory() as folder:
        for contents in files, files, fewer:
            lay_out(Path(folder), syntax, contents)
            yield run_once(command, folder)


def rows(syntaxes: Sequence[str], count: int, runs: Sequence[str], options: Sequence[str]) -> Iterator[Sequence[str]]:
    yield "Syntax", "Command", "Run", "One file, seconds", f"{count:,} files", "Ratio", "Ratio of CPU seconds"
    for syntax in syntaxes:
        records, file_of = records_in(syntax, count)
        whole, shorter, small = file_of(records), file_of(records[:-1]), [file_of([record]) for record in records]
        for name, command in COMMANDS.items():
            of_one = timed([*command, *options], syntax, [whole], [shorter])
            of_many = timed([*command, *options], syntax, small, small[:-1])
            for run, one, many in zip(runs, of_one, of_many, strict=False):
                figures = one.seconds, many.seconds, many.seconds / one.seconds, many.cpu / one.cpu
                yield f".{syntax}", f"`{name}`", run, *(f"{figure:.2f}" for figure in figures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("syntaxes", nargs="*", metavar="SYNTAX", help=f"by default all: {', '.join(SYNTAXES)}")
    parser.add_argument("--records", type=int, default=1000)
    parser.add_argument("--reruns", action="store_true", help="also time later runs in the same workspace")
    parser.add_argument("--jobs", help="as the commands take it")
    options = parser.parse_args()
    if unknown := set(options.syntaxes) - set(SYNTAXES):
        parser.error(f"there is no syntax {min(unknown)}")
    runs, jobs = RUNS if options.reruns else RUNS[:1], ["--jobs", options.jobs] if options.jobs else []
    print_table(rows(options.syntaxes or SYNTAXES, options.records, runs, jobs))


if __name__ == "__main__":
    main()
