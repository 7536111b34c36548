"""Times the first answers of a restarted portal against its build, and a search against one of a tenth of the records.

Run `python -m benchmarks.restart [--jobs N]`. It builds a catalogue of the nine libraries, and one of three of them.
"""

import argparse
import random
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from urllib.parse import urlencode

import psutil
import requests

from benchmarks.accuracy import print_table
from benchmarks.serve import serving, timed, typed_searches, write_toml
from reconcile.web.portal import Portal
from reconcile.web.preparing import prepare_portal
from reconcile.web.served import ServedFolder

COMMAND = sys.executable, "-m", "reconcile"
A_TENTH = "lc", "nls", "dnb"
FIRST_REQUESTS = {
    "First search": "/api/search?q=fossum",
    "First SPARQL query": "/sparql?" + urlencode({"query": "SELECT * { ?a a bf:Person ; rdfs:label ?name } LIMIT 10"}),
}


class Seconds(NamedTuple):
    clock: float
    cpu: float


def now() -> Seconds:
    """The clock, and the CPU time of this process and of those that it has waited for."""
    return Seconds(time.perf_counter(), sum(psutil.Process().cpu_times()[:4]))


def since(start: Seconds) -> Seconds:
    return Seconds(*(end - begun for end, begun in zip(now(), start, strict=True)))


def build(toml: Path, jobs: int | None) -> dict[str, Seconds]:
    """Build a catalogue as `catalogue build` does, with a time before the portal's files are made and one after."""
    started, flags = now(), ["--jobs", str(jobs)] if jobs else []
    command = [*COMMAND, "catalogue", "build", str(toml), "--offline", "--quiet", "--no-portal", *flags]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    without = since(started)
    prepare_portal(toml)
    return {"Build": since(started), "Build with --no-portal": without}


def restart(toml: Path) -> dict[str, Seconds]:
    """Return the time from the start of a server's process to each of its first answers, which come in turn."""
    started, times = time.perf_counter(), {}
    command = [*COMMAND, "serve", str(toml), "--port", "0", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            home = server.stdout.readline().split()[-1].rstrip("/")
            for name, path in FIRST_REQUESTS.items():
                requests.get(home + path).raise_for_status()
                times[name] = Seconds(time.perf_counter() - started, sum(psutil.Process(server.pid).cpu_times()[:4]))
        finally:
            server.terminate()
    return times


def searches(small: Path, large: Path) -> list[tuple[str, ...]]:
    """Time the same searches, drawn from the small catalogue, in both."""
    rows, paths = [], []
    for toml in small, large:
        with closing(Portal(ServedFolder(toml.parent, toml))) as portal, serving(portal) as home:
            portal.snapshot.graph.wait("store")
            paths = paths or ["/?" + urlencode({"q": text}) for text in typed_searches(portal, random.Random(1))]
            clock, cpu = timed(home, paths)
            rows.append((portal.snapshot.index.size, clock[49], cpu[49], cpu[94]))
    ratios = (f"{many / few:.1f}" for few, many in zip(*rows, strict=True))
    return [*((f"{size:,}", *(f"{ms:.1f}" for ms in times)) for size, *times in rows), tuple(ratios)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, help="for the builds; the CPU time of workers is counted only with 1")
    jobs = parser.parse_args().jobs
    with TemporaryDirectory() as scratch:
        large, small = write_toml(Path(scratch, "large")), write_toml(Path(scratch, "small"), A_TENTH)
        times = build(large, jobs) | restart(large)
        whole = times["Build"]
        rows = (
            (name, f"{one.clock:.1f}", f"{one.cpu:.1f}", f"{one.clock / whole.clock:.3f}", f"{one.cpu / whole.cpu:.3f}")
            for name, one in times.items()
        )
        print_table([("", "Seconds", "CPU seconds", "Against the build", "The same, in CPU"), *rows])
        build(small, jobs)
        print("The last row is the ratio of the two before it.")
        print_table([("Records", "Search, median ms", "Median CPU ms", "95%, CPU ms"), *searches(small, large)])


if __name__ == "__main__":
    main()
