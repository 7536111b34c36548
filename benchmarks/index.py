"""Measures the index on a synthetic dump in LC's layout: build time, memory and size, lookup rate, and recall.

Run `python -m benchmarks.index [--names 1000000] [--keep FOLDER]`. Lookups are timed by the CPU, on one core.
"""

import argparse
import gc
import random
import resource
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil

import reconcile
from benchmarks.accuracy import DATA, print_table
from benchmarks.synthetic_names import Invented, invent, write_dump
from clustering.engine.linking import choose
from clustering.factory import rules_for_records
from clustering.findings import Thresholds
from clustering.records import Agent, Heading, Identifier, Kind
from reconcile.store.workspace import load_run
from sources.base import Authority
from sources.files.tables import read_table
from sources.identifiers import recognise
from sources.index import IndexSource
from sources.index.building import build_index
from sources.index.layouts import layout_of

SETS = ("links-lcnaf", "links-pen")
HEADINGS = 5000
PARSING = "import gzip, json, sys\nfor line in gzip.open(sys.argv[1]): json.loads(line)"

Query = tuple[Agent, Identifier | None]


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_bytes: int


def cost_of(*arguments: str | Path) -> Cost:
    """Of a Python process together with its workers."""
    before, started, peak = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter(), 0
    process = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, arguments))}: failed")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Cost(time.perf_counter() - started, sum(after[:2]) - sum(before[:2]), peak)


def times(build: float, parsing: float) -> str:
    return f"{build:.0f} s, {build / parsing:.1f} times unpacking and parsing ({parsing:.0f} s)"


def synthetic_queries(held: Sequence[Invented], absent: Sequence[Invented]) -> list[Query]:
    """A fifth are not in the index. Of persons, a tenth have initials, a tenth a typing error, and a third no date."""
    chance = random.Random(2)
    queries = []
    for records, number in ((held, HEADINGS * 4 // 5), (absent, HEADINGS // 5)):
        agents = [record for record in records if record.type != "NameTitle"]
        for record in chance.sample(agents, min(number, len(agents))):
            name, share = record.name, chance.random()
            person = record.type == "PersonalName"
            if share < 0.1 and person:
                surname, _, forenames = name.partition(", ")
                name = f"{surname}, {' '.join(word[0] + '.' for word in forenames.split())}"
            elif 0.1 < share < 0.2:
                place = chance.choice([place for place, letter in enumerate(name) if letter.isalpha()])
                name = name[:place] + chance.choice("aeinrs") + name[place + 1 :]
            name += f", {record.born}-" if record.born and chance.random() < 2 / 3 else ""
            title = record.titles[0] if chance.random() < 0.5 else chance.choice(absent).titles[0]
            agent = Agent(Kind.PERSON if person else Kind.ORGANIZATION, (Heading(name),), titles=(title,))
            queries.append((agent, Identifier("lc", record.number) if records is held else None))
    return queries


def lookup_rates(index: Path, queries: Sequence[Query]) -> tuple[float, float, float]:
    """Headings a second, retrieved alone and also scored, and the mean number of candidates."""
    agents = [agent for agent, _ in queries]
    with closing(IndexSource(index)) as source:
        started = time.process_time()
        answers = source.search(agents)
        retrieved = time.process_time()
        rules = rules_for_records(agents, Thresholds(), source.namesakes)
        for agent, answer in zip(agents, answers, strict=True):
            choose(agent, [candidate.record for candidate in answer.candidates], rules, answer.incomplete)
        scored = time.process_time()
    candidates = sum(len(answer.candidates) for answer in answers)
    return len(agents) / (retrieved - started), len(agents) / (scored - started), candidates / len(agents)


def recall(index: Path, queries: Sequence[Query]) -> str:
    linkable = [query for query in queries if query[1]]
    with closing(IndexSource(index)) as source:
        answers = source.search([agent for agent, _ in linkable])
    found = sum(
        any(candidate.identifier == right for candidate in answer.candidates)
        for (_, right), answer in zip(linkable, answers, strict=True)
    )
    return f"{found / len(linkable):.2%} ({found:,} of {len(linkable):,})"


def labelled_queries(labelled: Path, folder: Path) -> list[Query]:
    """Each labelled mention as the pipeline extracts it, with the authority that it should find."""
    workspace = folder / labelled.name
    reconcile.enrich(labelled / "graph.rdf.xz", offline=True, workspace=workspace)
    mentions = {mention.local_uri: mention.record for mention in load_run(workspace).resolution.mentions}
    return [(mentions[row["uri"]], recognise(row["authority"])) for row in read_table(labelled / "gold.tsv", ["uri"])]


def measure(names: int, folder: Path) -> Iterator[Sequence[str]]:
    files = {DATA / "bench" / name: file for name in SETS for file in DATA.glob(f"bench/{name}/authorities.*")}
    read = (found for file in files.values() for found in layout_of(file).read(file))
    real = [found.record for found in read if isinstance(found, Authority) and isinstance(found.record, Agent)]
    invented = list(islice(invent(real), names + HEADINGS))
    yield "Names", "Measure", "Result"
    for size in (names // 10, names):
        dump, index = folder / f"names-{size}.jsonld.gz", folder / f"names-{size}.idx"
        if not dump.exists():
            write_dump(invented[:size], dump)
        build = cost_of("-m", "reconcile", "index", "build", "-q", dump, "-o", index)
        parsing = cost_of("-c", PARSING, dump)
        queries = synthetic_queries(invented[:size], invented[names:])
        retrieval, scoring, candidates = lookup_rates(index, queries)
        results = {
            "Build, by the clock": times(build.seconds, parsing.seconds),
            "Build, CPU time of all processes": times(build.cpu_seconds, parsing.cpu_seconds),
            "Peak memory of all processes": f"{build.peak_bytes / 1e6:.0f} MB",
            "Bytes a record": f"{index.stat().st_size / size:.0f}",
            "Headings a second, retrieved": f"{retrieval:,.0f} ({candidates:.1f} candidates each)",
            "Headings a second, retrieved and scored": f"{scoring:,.0f}",
            "Recall, synthetic headings": recall(index, queries),
        }
        yield from ((f"{size:,}", *result) for result in results.items())
    if files:
        mixed = folder / "mixed.idx"
        build_index(list(files.values()), mixed, base=index)
        for labelled in files:
            yield f"{names:,}", f"Recall, `{labelled.name}`", recall(mixed, labelled_queries(labelled, folder))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--names", type=int, default=1_000_000)
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="keep the dumps and indexes here, and reuse the dumps"
    )
    arguments = parser.parse_args()
    # As in a run of `enrich`.
    gc.disable()
    with TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        print_table(measure(arguments.names, folder))


if __name__ == "__main__":
    main()
