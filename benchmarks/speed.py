"""Times `enrich --offline` beside the floor and rdflib, all in one run.

Run `python -m benchmarks.speed [PART...]`. The floor is pyoxigraph parsing the same file and writing Turtle, in one
process. Every run is a fresh process with an empty workspace, and the shorter ones give the median of `--runs`.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

import psutil

from benchmarks.accuracy import DATA, print_table

PARTS = ("floor", "rdflib", "start", "peers")
GRAPH = DATA / "scale" / "gpo-0.rdf.xz"
EXAMPLES = Path(__file__).resolve().parents[1] / "examples"

_FLOOR = """import lzma, sys, pyoxigraph as ox
ox.serialize(ox.parse(lzma.open(sys.argv[1]), ox.RdfFormat.RDF_XML, lenient=True), "out.ttl", ox.RdfFormat.TURTLE)"""
# rdflib refuses to write the few IRIs with spaces that the converter makes, so its check is switched off.
_RDFLIB = """import logging, lzma, sys, rdflib
logging.disable()
rdflib.term._is_valid_uri = lambda uri: True
rdflib.Graph().parse(lzma.open(sys.argv[1]), format="xml").serialize("out.ttl", format="turtle")"""


class Timing(NamedTuple):
    seconds: float
    cpu: float
    peak: int
    """The most bytes that the process and its children held together."""
    printed: bytes


def run_once(arguments: Sequence[object], folder: str) -> Timing:
    with TemporaryFile() as printed:
        started, peak = time.perf_counter(), 0
        cpu = sum(os.times()[2:4])
        process = subprocess.Popen([sys.executable, *map(str, arguments)], cwd=folder, stdout=printed)
        parent = psutil.Process(process.pid)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(one.memory_info().rss for one in [parent, *parent.children(True)]))
            time.sleep(min(0.1, (time.perf_counter() - started) / 50))
        if process.returncode:
            sys.exit(f"{arguments} failed.")
        seconds = time.perf_counter() - started
        printed.seek(0)
        return Timing(seconds, sum(os.times()[2:4]) - cpu, peak, printed.read())


def afresh(*arguments: object, warm: bool = False) -> Timing:
    with TemporaryDirectory() as folder:
        return [run_once(arguments, folder) for _ in range(1 + warm)][-1]


def medians(runs: int, *commands: Sequence[object]) -> list[Timing]:
    """The commands take turns, so that a machine whose speed drifts treats them alike."""
    rounds = [[afresh(*command) for command in commands] for _ in range(runs)]
    return [sorted(timings)[runs // 2] for timings in zip(*rounds, strict=True)]


def enriching(*arguments: object) -> tuple[object, ...]:
    return "-m", "reconcile", "enrich", *arguments, "--offline", "-o", "out.ttl", "--json", "--quiet"


def row(name: str, timing: Timing, floor: Timing | None = None) -> list[str]:
    stages = json.loads(timing.printed)["seconds"] if timing.printed.startswith(b"{") else {}
    return [
        name,
        f"{timing.seconds:.2f}",
        f"{timing.seconds / floor.seconds:.2f}" if floor else "",
        f"{timing.cpu:.1f}",
        f"{timing.peak / 1e6:,.0f}",
        ", ".join(f"{stage} {seconds:.1f}" for stage, seconds in stages.items()),
    ]


def rows(parts: Sequence[str], runs: int) -> Iterator[Sequence[str]]:
    yield "Run", "Seconds", "Against the floor", "CPU seconds", "Peak MB", "Seconds by stage"
    if {"floor", "rdflib"} & set(parts):
        floor, enrich = medians(runs, ("-c", _FLOOR, GRAPH), enriching(GRAPH))
        yield row("The floor, 10,000 records", floor, floor)
        yield row("`enrich`", enrich, floor)
        if "floor" in parts:
            yield row("`enrich` again, in the same workspace", afresh(*enriching(GRAPH), warm=True), floor)
        if "rdflib" in parts:
            yield row("rdflib, parsing and writing", afresh("-c", _RDFLIB, GRAPH), floor)
    if "start" in parts:
        example = enriching(EXAMPLES / "graph.ttl", "--authorities", EXAMPLES / "authorities.ttl")
        timings = medians(3 * runs, ("-m", "reconcile", "--help"), example)
        yield from map(row, ("`--help`", "`enrich` on the example"), timings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"by default all: {', '.join(PARTS)}")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    parts = options.parts or PARTS
    print_table(rows(parts, options.runs))
    if "peers" in parts:
        subprocess.run([sys.executable, "-m", "benchmarks.peers"], check=True)


if __name__ == "__main__":
    main()
