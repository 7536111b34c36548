"""Sets our clustering of agents beside Splink's and dedupe's, on the same mentions, for accuracy and for time.

Run `python -m benchmarks.peers`, with the extra `bench` installed. Accuracy is on `agents-yale`. Time is on 100,000
synthetic mentions, or on the real ones of earlier runs with `--workspace`. Each matcher has a fresh process.
"""

import argparse
import gc
import multiprocessing
import os
import random
import time
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from math import comb
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import matchers
from benchmarks.accuracy import DATA, print_table
from benchmarks.synthetic_names import Vocabulary
from clustering.records import Agent, Heading, Kind
from reconcile import enrich
from reconcile.evaluation.scores import Figures
from reconcile.model.mentions import Mention
from reconcile.store.workspace import load_run
from sources.files.tables import read_table

MATCHERS = ("bf-reconcile", "splink", "dedupe")
Labelled = Sequence[tuple[Agent, Hashable]]
"""A label is None where it is not known."""


def synthetic() -> Iterator[tuple[Agent, Hashable]]:
    """Persons, most with one book and a few with hundreds. Some headings lack the dates, and some abbreviate."""
    chance = random.Random(1)
    surnames, forenames, words = (Vocabulary(chance, Counter(), size, 20, 1.0) for size in (60_000, 5_000, 30_000))
    for person in range(10**9):
        surname, forename, born = surnames.draw(), forenames.draw(), chance.randint(1800, 1990)
        dated, subject, partner = chance.random() < 0.5, words.draw(2), f"{surnames.draw()}, {forenames.draw()}"
        books = min(500, int(chance.paretovariate(1.3)))
        titles = [words.draw(4) for _ in range(books // 2 + 1)]
        for book in range(books):
            name = f"{surname}, {forename if chance.random() < 0.95 else forename[0] + '.'}"
            agent = Agent(
                Kind.PERSON,
                (Heading(f"{name}, {born}-" if dated and chance.random() < 0.85 else name),),
                years=(born + chance.randint(25, 60),),
                records=(f"{person}.{book}",),
                titles=(chance.choice(titles),),
                subjects=(subject if chance.random() < 0.6 else words.draw(2),),
                co_contributors=(partner,) if chance.random() < 0.3 else (),
            )
            yield agent, person


def agents_of(workspace: Path) -> Iterator[tuple[Mention, Agent]]:
    for mention in load_run(workspace).resolution.mentions:
        if isinstance(mention.record, Agent) and mention.record.headings:
            yield mention, mention.record


def labelled_set(folder: Path) -> Labelled:
    gold = {row["uri"]: row["agent"] for row in read_table(folder / "gold.tsv", ("uri", "agent"))}
    with TemporaryDirectory() as name:
        workspace = Path(name, "workspace")
        enrich(folder / "graph.rdf.xz", offline=True, workspace=workspace, decisions=Path(name, "none.csv"))
        return [
            (agent, gold[mention.local_uri]) for mention, agent in agents_of(workspace) if mention.local_uri in gold
        ]


def cpu_seconds() -> float:
    """With those of the workers that have ended."""
    return sum(os.times()[:4])


def measure(matcher: str, mentions: Labelled) -> tuple[list[Hashable], float, float]:
    """The clusters, the seconds and the CPU seconds."""
    agents, gold = zip(*mentions, strict=True)
    rows = [] if matcher == MATCHERS[0] else list(map(matchers.fields, agents))
    if matcher != "dedupe":
        gc.disable()  # As a run of `enrich` does.
    started, cpu = time.perf_counter(), cpu_seconds()
    if matcher == "splink":
        found = matchers.splink(rows)
    else:
        found = matchers.dedupe(rows, gold) if rows else matchers.ours(agents)
    return found, time.perf_counter() - started, cpu_seconds() - cpu


def pairwise(found: Sequence[Hashable], gold: Sequence[Hashable]) -> Figures:
    groupings = Counter(zip(found, gold, strict=True)), Counter(found), Counter(gold)
    return Figures.of(*(sum(comb(size, 2) for size in sizes.values()) for sizes in groupings))


def rows(title: str, mentions: Labelled, names: Sequence[str]) -> Iterator[Sequence[str]]:
    yield f"{title}, {len(mentions):,} mentions", "Precision", "Recall", "F1", "Seconds", "CPU seconds"
    gold = [label for _, label in mentions]
    for name in names:
        if name == "dedupe" and None in gold:
            continue
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            found, seconds, cpu = process.submit(measure, name, mentions).result()
        figures = pairwise(found, gold)
        quality = ("" if None in gold else f"{figure:.3f}" for figure in (*figures, figures.f1))
        yield name, *quality, f"{seconds:.1f}", f"{cpu:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mentions", type=int, default=100_000, help="how many to time; 0 measures accuracy alone")
    parser.add_argument("--workspace", type=Path, action="append", help="time its mentions; dedupe needs labels")
    parser.add_argument("--matcher", choices=MATCHERS, action="append", help="by default all")
    parser.add_argument("--no-accuracy", action="store_true", help="measure time alone")
    arguments = parser.parse_args()
    names, yale = arguments.matcher or MATCHERS, DATA / "bench" / "agents-yale"
    if not arguments.no_accuracy:
        if not yale.is_dir():
            parser.error(f"{yale} is absent. Set BF_RECONCILE_DATA to the labelled sets, or give --no-accuracy.")
        print_table(rows("`agents-yale`", labelled_set(yale), names))
    real = ((agent, None) for workspace in arguments.workspace or () for _, agent in agents_of(workspace))
    if mentions := list(islice(real if arguments.workspace else synthetic(), arguments.mentions)):
        print_table(rows("Real" if arguments.workspace else "Synthetic", mentions, names))


if __name__ == "__main__":
    main()
