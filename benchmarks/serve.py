"""Times the portal's pages on the nine-libraries catalogue, and has two reviewers answer questions at once.

Run `python -m benchmarks.serve [--folder DIR]`. The catalogue is built first, unless DIR has it from last time.
"""

import argparse
import html
import json
import random
import re
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path
from statistics import quantiles
from tempfile import TemporaryDirectory
from threading import Thread
from urllib.parse import urlencode

import requests

from benchmarks.accuracy import DATA, print_table
from reconcile.catalogue import build_catalogue
from reconcile.decisions.storage import load_decisions
from reconcile.web.access import Access
from reconcile.web.app import portal_app
from reconcile.web.listening import address_of, listen, server_for
from reconcile.web.portal import Portal
from reconcile.web.preparing import prepare_portal
from reconcile.web.search.words import words
from reconcile.web.served import ServedFolder

REQUESTS, ANSWERS = 200, 50


def write_toml(folder: Path, libraries: Sequence[str] = ("*",)) -> Path:
    """Write the `catalogue.toml` of some of the nine libraries, by default all."""
    files = sorted(file for name in libraries for file in (DATA / "samples/nine-libraries").glob(f"{name}.rdf.xz"))
    if not files:
        sys.exit(f"{DATA} does not hold the nine libraries. Name its folder in BF_RECONCILE_DATA.")
    members = (f'[[members]]\nid = "{one.name.split(".")[0]}"\nfiles = [{json.dumps(str(one))}]\n' for one in files)
    folder.mkdir(parents=True, exist_ok=True)
    toml = folder / "catalogue.toml"
    toml.write_text('name = "Nine Libraries"\nbase_uri = "https://id.example.org/"\nsources = []\n' + "".join(members))
    return toml


def build(folder: Path) -> Path:
    if not (toml := folder / "catalogue.toml").exists():
        build_catalogue(write_toml(folder), offline=True)
    prepare_portal(toml)
    return toml


def typed_searches(portal: Portal, chance: random.Random) -> list[str]:
    """One to three words of names and titles, which are drawn in proportion to their records."""
    index, search = portal.snapshot.index, portal.snapshot.search
    listed = [at for at in search.find("", len(index.entities)).best if not index.series_at(at)]
    drawn = chance.choices(listed, [search.uses[at] for at in listed], k=REQUESTS)
    names = (words(index.entities[at].label) for at in drawn)
    return [" ".join(chance.sample(name, min(len(name), chance.randint(1, 3)))) for name in names]


@contextmanager
def serving(portal: Portal) -> Iterator[str]:
    with listen("127.0.0.1", 0) as listener:
        server, home = server_for(portal_app(portal, Access(), 20)), address_of(listener).rstrip("/")
        (thread := Thread(target=server.run, args=([listener],))).start()
        try:
            yield home
        finally:
            server.should_exit = True
            thread.join()


def addresses(portal: Portal) -> dict[str, list[str]]:
    """Entities are drawn in proportion to their records, so the largest pages come up most."""
    index, search, chance = portal.snapshot.index, portal.snapshot.search, random.Random(1)

    def drawn(among: Sequence[int]) -> list[int]:
        return chance.choices(among, [search.uses[at] for at in among], k=REQUESTS)

    typed = typed_searches(portal, chance)
    batches = (
        {"q0": {"query": " ".join(words(index.entities[at].label))}} for at in drawn(sorted(index.contributions))
    )
    return {
        "static file": ["/static/portal.js"] * REQUESTS,
        "search": ["/?" + urlencode({"q": text}) for text in typed],
        **{
            f"{name} page": list(map(index.href, drawn(sorted(among))))
            for name, among in (
                ("person", search.of_kind["person"]),
                ("Opus", index.gathered),
                ("Work", index.instances),
                ("Instance", search.of_kind["instance"]),
            )
        },
        "compare": [id.href for id in chance.sample(sorted(index.records), REQUESTS // 5)],
        "reconcile": ["/reconcile?" + urlencode({"queries": json.dumps(batch)}) for batch in batches],
    }


def timed(home: str, paths: Sequence[str]) -> tuple[list[float], list[float]]:
    """Percentiles in milliseconds: by the clock, and of the CPU time of server and client together."""
    clock, cpu = [], []
    with requests.Session() as session:
        for path in paths:
            started, used = time.perf_counter(), time.process_time()
            session.get(home + path).raise_for_status()
            clock.append(1000 * (time.perf_counter() - started))
            cpu.append(1000 * (time.process_time() - used))
    return quantiles(clock, n=100), quantiles(cpu, n=100)


def review(home: str, name: str) -> list[str]:
    """Answer questions as a browser would, and return the notes of the answers that the server took."""
    taken = []
    with requests.Session() as session:
        page = session.get(home + "/review")
        for number in range(ANSWERS):
            hidden = re.findall(r'name="(csrf|at|ticket)" value="([^"]*)"', page.text)
            note = f"{name} {number}"
            fields = {field: html.unescape(value) for field, value in hidden} | {"answer": "no", "note": note}
            page = session.post(home + "/review", fields, headers={"Origin": home})
            page.raise_for_status()
            taken.append(note)
    return taken


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="keep the catalogue here, and use it again")
    kept = parser.parse_args().folder
    with TemporaryDirectory() as scratch:
        toml = build(kept or Path(scratch))
        started = time.process_time()
        with closing(Portal(ServedFolder(toml.parent, toml))) as portal, serving(portal) as home:
            seconds = time.process_time() - started
            print(f"{portal.snapshot.index.size:,} records, loaded in {seconds:.1f} CPU seconds\n")
            portal.queue.path = Path(scratch, "answers.csv")
            portal.snapshot.graph.wait()
            times = {name: timed(home, paths) for name, paths in addresses(portal).items()}
            floor = times["static file"][1][49]
            rows = (
                (name, *(f"{figure:.1f}" for figure in (clock[49], clock[94], cpu[94], cpu[49] / floor)))
                for name, (clock, cpu) in times.items()
            )
            print_table([("Request", "Median, ms", "95%, ms", "95%, CPU ms", "Median CPU / static file"), *rows])
            with ThreadPoolExecutor(2) as reviewers:
                given = {note for notes in reviewers.map(review, [home] * 2, "AB") for note in notes}
            lost = given - {decision.by.note for decision in load_decisions(portal.queue.path)}
            print(f"Two reviewers at once gave {len(given)} answers; {len(lost)} lost")
            sys.exit(bool(lost))


if __name__ == "__main__":
    main()
