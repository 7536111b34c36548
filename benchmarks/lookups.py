"""Counts the requests that `enrich` makes for each name, against synthetic services on this machine.

Run `python -m benchmarks.lookups [SET...]`. The stand-in for id.loc.gov holds a labelled set's authority file. VIAF
is given all of those names, ISNI two thirds and Wikidata one third, under invented identifiers.
"""

import argparse
import os
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import reconcile
from benchmarks.accuracy import DATA, print_table
from clustering.records import Agent, Kind
from reconcile.evaluation.scores import evaluate
from sources.index import keys, open_authorities
from tests.loopback.holdings import Holding, isni
from tests.loopback.server import BUILT_IN, Services, serving

_SETS = ("links-lcnaf", "links-pen")


def holdings(file: Path, folder: Path) -> Iterator[Holding]:
    with closing(open_authorities(file, folder)) as index:
        places = sorted({place for _, place, _ in index.store.starting(keys.IDENTIFIER, sys.maxsize)})
        for number, authority in enumerate(index.store.authorities(places), 1):
            if isinstance(agent := authority.record, Agent) and not authority.deprecated:
                tag = "1001 " if agent.kind in (Kind.PERSON, Kind.AGENT) else "1102 "
                yield Holding(
                    authority.marc_key or f"{tag}$a" + re.sub(r", (?=\d{4})", ",$d", authority.label, count=1),
                    authority.identifier.value,
                    viaf=str(number),
                    isni=isni(number) if number % 3 else "",
                    wikidata=f"Q{number}" if number % 3 == 1 else "",
                    variants=tuple(variant.label for variant in agent.variants),
                    titles=agent.citations,
                    born=min(agent.births, default=""),
                    died=min(agent.deaths, default=""),
                    undifferentiated=agent.undifferentiated,
                )


def measure(data: Path, folder: Path, services: Services) -> Sequence[str]:
    file, mapping = next(data.glob("authorities.*")), folder / "mapping.csv"
    services.holdings = list(holdings(file, folder))
    (config := folder / "bf-reconcile.toml").touch()

    def enrich(**options: object) -> tuple[int, Counter[str], str]:
        services.log.clear()
        summary = reconcile.enrich(
            data / "graph.rdf.xz", mapping=mapping, config=config, decisions=folder / "decisions.csv", **options
        ).summary
        if summary.failures:
            sys.exit(f"{data.name}: {summary.failures}")
        accuracy = " / ".join(f"{figure:.3f}" for figure in evaluate(mapping, data / "gold.tsv").figures)
        return summary.levels["agents"].entities, Counter(asked.service for asked in services.log), accuracy

    names, first, accuracy = enrich(workspace=folder / "online")
    _, second, _ = enrich(workspace=folder / "online")
    _, _, locally = enrich(workspace=folder / "offline", authorities=file, offline=True)
    counts = (f"{count:,}" for count in (names, *(first[service] for service in BUILT_IN)))
    return f"`{data.name}`", *counts, f"{first.total() / names:.2f}", str(second.total()), accuracy, locally


def rows(sets: Sequence[Path]) -> Iterator[Sequence[str]]:
    titles = "id.loc.gov", "Wikidata", "VIAF", "ISNI"
    yield "Set", "Names", *titles, "Requests a name", "Second run", "Precision / recall", "With a local index"
    with serving() as services:
        os.environ.update(services.environment)
        for data in sets:
            with TemporaryDirectory() as folder:
                yield measure(data, Path(folder), services)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="SET", help=f"by default all: {', '.join(_SETS)}")
    sets = [DATA / "bench" / name for name in parser.parse_args().names or _SETS]
    if absent := [data for data in sets if not any(data.glob("authorities.*"))]:
        sys.exit(f"{absent[0]}: found no authority file. Set BF_RECONCILE_DATA to the folder of labelled sets.")
    print_table(rows(sets))


if __name__ == "__main__":
    main()
