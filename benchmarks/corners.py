"""Times `enrich` on the inputs that would make a careless matcher quadratic, at full size and at a fifth of it.

Run `python -m benchmarks.corners [CORNER...] [--scale 0.2]`. The records are synthetic. Times are CPU seconds of one
process, so a ratio near 5 or below is proportional, and one near 25 is quadratic.
"""

import argparse
import random
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.accuracy import print_table
from benchmarks.synthetic_names import Vocabulary
from reconcile import enrich

_PART = 5
_PREFIXES = """@prefix bf: <http://id.loc.gov/ontologies/bibframe/> . @prefix : <http://example.org/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
"""


def _record(number: int, title: str, agents: Sequence[tuple[str, str]], year: int) -> str:
    contributions = "".join(
        f"bf:contribution [ a bf:{'' if place else 'Primary'}Contribution ; bf:agent :a{number}-{place} ] ; "
        for place, _ in enumerate(agents)
    )
    titled = f'bf:title [ a bf:Title ; bf:mainTitle "{title}" ]'
    return (
        f':w{number} a bf:Work ; {contributions}bf:adminMetadata [ bf:identifiedBy [ a bf:Local ; rdf:value "{number}" '
        f"] ] ; {titled} .\n:i{number} a bf:Instance ; bf:instanceOf :w{number} ; {titled} ; "
        f'bf:provisionActivity [ a bf:Publication ; bf:date "{year}" ] .\n'
    ) + "".join(
        f':a{number}-{place} a bf:Agent, bf:{kind} ; rdfs:label "{name}" .\n'
        for place, (kind, name) in enumerate(agents)
    )


def congress(count: int, words: Vocabulary, chance: random.Random) -> Iterator[str]:
    for number in range(count):
        yield _record(number, words.draw(4), [("Organization", "United States. Congress")], chance.randint(1900, 2020))


def namesakes(count: int, words: Vocabulary, chance: random.Random) -> Iterator[str]:
    """Forenames, initials and dates in the mixture that a catalogue has."""
    for number in range(count):
        born = chance.randint(1800, 1990)
        forename = chance.choice([words.draw(), words.draw(), "John", "Wei", f"{words.draw()[0]}."])
        middle = chance.choice(["", f" {words.draw()[0]}.", f" {words.draw()}"])
        name = f"{chance.choice(['Smith', 'Wang'])}, {forename}{middle}{chance.choice(['', f', {born}-'])}"
        yield _record(number, words.draw(4), [("Person", name)], born + 30)


def annual_reports(count: int, words: Vocabulary, chance: random.Random) -> Iterator[str]:
    bodies = [f"{words.draw(2)} Company" for _ in range(count // 10 + 1)]
    for number in range(count):
        yield _record(number, "Annual report", [("Organization", chance.choice(bodies))], chance.randint(1950, 2020))


def contributors(count: int, words: Vocabulary, chance: random.Random) -> Iterator[str]:
    yield _record(0, words.draw(4), [("Person", f"{words.draw()}, {words.draw()[0]}.") for _ in range(count)], 2015)


Corner = Callable[[int, Vocabulary, random.Random], Iterator[str]]
CORNERS: dict[str, tuple[Corner, int, str]] = {
    "congress": (congress, 100_000, 'Mentions of "United States. Congress"'),
    "namesakes": (namesakes, 20_000, "Different Smiths and Wangs"),
    "annual-reports": (annual_reports, 10_000, 'Works called "Annual report"'),
    "contributors": (contributors, 5_000, "Contributors to one record"),
}


def seconds(corner: Corner, count: int) -> float:
    # Another seed for each size, so that no run finds its names parsed already.
    chance = random.Random(count)
    with TemporaryDirectory() as name:
        folder = Path(name)
        records = corner(count, Vocabulary(chance, Counter(), 20_000, 50, 1.0), chance)
        (folder / "graph.ttl").write_text(_PREFIXES + "".join(records), encoding="utf-8")
        files = {"output": folder / "out.nt", "workspace": folder / "workspace", "decisions": folder / "none.csv"}
        started = time.process_time()
        enrich(folder / "graph.ttl", offline=True, **files)
        return time.process_time() - started


def rows(names: Sequence[str], scale: float) -> Iterator[Sequence[str]]:
    yield "Corner", "Size", "CPU seconds", "At a fifth of the size", "Ratio"
    seconds(namesakes, 20)  # Imports and word lists are not the corner's cost.
    for corner, size, description in map(CORNERS.__getitem__, names):
        count = max(_PART, round(size * scale))
        small, large = seconds(corner, count // _PART), seconds(corner, count)
        yield description, f"{count:,}", f"{large:.1f}", f"{small:.1f}", f"{large / small:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CORNER", help=f"by default all: {', '.join(CORNERS)}")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies every size")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(CORNERS):
        parser.error(f"no such corner: {', '.join(sorted(unknown))}")
    print_table(rows(arguments.names or list(CORNERS), arguments.scale))


if __name__ == "__main__":
    main()
