"""Times a build of the nine libraries after a decision, and after 1% more records, against the first build.

Run `python -m benchmarks.reruns [--jobs N] [--portal] [--keep DIR]`. Each build is a fresh process.
"""

import argparse
import json
from collections.abc import Iterator, Sequence
from itertools import islice
from lzma import LZMAFile
from pathlib import Path
from tempfile import TemporaryDirectory

from pymarc import MARCReader

from benchmarks.accuracy import DATA, print_table
from benchmarks.serve import write_toml
from benchmarks.speed import Timing, run_once
from clustering.records import Kind
from reconcile.catalogue import open_catalogue
from reconcile.decisions.decision import Signature
from reconcile.decisions.storage import add
from reconcile.review import edits

MORE_RECORDS = DATA / "scale" / "ballard-1.mrc.xz"


def answer_first_question(toml: Path) -> None:
    """Answer yes to the question of merging that settles the most records."""
    resolution = open_catalogue(toml).run.resolution
    question = next(one for one in resolution.questions if one.candidates[0].entity is not None and not one.opus)
    pair = resolution.entities[question.entity], resolution.entities[question.candidates[0].entity]
    add(toml.parent / "decisions.csv", [edits.merge(resolution, *pair, Signature())])


def split_commonest_person(toml: Path) -> None:
    """Split the first mention from the person who has the most, which makes all that person's works new to matching."""
    resolution = open_catalogue(toml).run.resolution
    person = max((one for one in resolution.entities if one.kind is Kind.PERSON), key=lambda one: len(one.members))
    add(toml.parent / "decisions.csv", [edits.split(resolution, person, person.members[:1], Signature())])


def add_records(toml: Path) -> None:
    """Add a tenth library, whose MARC file has 1% as many records as the catalogue."""
    with LZMAFile(MORE_RECORDS) as file:
        records = islice(MARCReader(file, to_unicode=False), len(open_catalogue(toml).records) // 100)
        (toml.parent / "more.mrc").write_bytes(b"".join(record.as_marc() for record in records))
    toml.write_text(toml.read_text() + '[[members]]\nid = "more"\nfiles = ["more.mrc"]\n')


def row(name: str, timing: Timing, first: Timing) -> list[str]:
    stages = json.loads(timing.printed)["run"]["seconds"]
    return [
        name,
        f"{timing.seconds:.1f}",
        f"{timing.seconds / first.seconds:.2f}",
        f"{timing.cpu:.1f}",
        ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in stages.items()),
    ]


def rows(folder: Path, flags: Sequence[object]) -> Iterator[Sequence[str]]:
    toml = write_toml(folder)
    build = "-m", "reconcile", "catalogue", "build", "--offline", "--json", "--quiet", *flags
    yield "Build", "Seconds", "Against the first", "CPU seconds", "Seconds by stage"
    yield row("The first", first := run_once(build, str(folder)), first)
    answer_first_question(toml)
    yield row("After an answer to the first question", run_once(build, str(folder)), first)
    split_commonest_person(toml)
    yield row("After a split of the commonest author", run_once(build, str(folder)), first)
    earlier = {entity.uri for entity in open_catalogue(toml).run.resolution.entities}
    add_records(toml)
    yield row("After 1% more records", run_once(build, str(folder)), first)
    catalogue = open_catalogue(toml)
    redirected, withdrawn = len(earlier & catalogue.redirects.keys()), len(earlier & catalogue.withdrawn)
    print(f"Of {len(earlier):,} identifiers, the new records redirected {redirected} and withdrew {withdrawn}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--portal", action="store_true", help="also make the portal's files in each build")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="build in this new folder, and leave it")
    options = parser.parse_args()
    flags = [*(["--jobs", options.jobs] if options.jobs else []), *([] if options.portal else ["--no-portal"])]
    with TemporaryDirectory() as scratch:
        print_table(list(rows(options.keep or Path(scratch), flags)))


if __name__ == "__main__":
    main()
