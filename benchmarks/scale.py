"""Times `enrich --memory-limit` on a large synthetic catalogue, against one with a tenth of its records.

Run `python -m benchmarks.scale [--copies N] [--memory-limit SIZE] [--dask] [--keep DIR]`. The catalogue is copies of
10,000 real records, each copy with its own uncommon words and its own identifiers. So most names and titles are new in
each copy, while "United States. Congress" and "Annual report" recur, as they do in a large catalogue.
"""

import argparse
import filecmp
import gzip
import lzma
import os
import random
import re
import string
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph as ox

from benchmarks.accuracy import print_table
from benchmarks.speed import GRAPH, enriching, row, run_once
from reconcile.rdf.terms import PREFIXES

RECORDS_PER_COPY = 10_000
COMMON_WORDS = 300
# These stand in the template wherever a copy puts its own letters or digits.
LETTERS, DIGITS = "zzqletterszzq", "zzqdigitszzq"
WORD = re.compile(r"(?<![$\w/])[^\W\d_]{4,}\b|(?<=\$[a-z])[^\W\d_]{4,}\b")
NUMBER = re.compile(r"(?:\b|(?<=oc[mn]))\d{6,}")
TEXTS = "label", "Label", "Title", "title", "partName", "Key", "aap", "Statement"
IDENTIFIERS = "identifiedBy", "isIdentifiedByAuthority", "sameAs"
IDENTIFIER_SUBFIELD = re.compile(r"\$[01][^$]*\w")
OWN_BASE = "http://example.org/"


def is_text(triple: ox.Quad) -> bool:
    is_code = "/vocabulary/" in triple.subject.value
    return isinstance(triple.object, ox.Literal) and triple.predicate.value.endswith(TEXTS) and not is_code


class Variation:
    """Marks what differs between copies: uncommon words, records' numbers, and identifiers of what those words name."""

    def __init__(self, triples: Sequence[ox.Quad]) -> None:
        texts = {(triple.subject, triple.object.value) for triple in triples if is_text(triple)}
        words = Counter(word for text in {text for _, text in texts} for word in WORD.findall(text.lower()))
        self.common = set(sorted(words, key=lambda word: (-words[word], word))[:COMMON_WORDS])
        self.renamed = {node for node, text in texts if self.text(text) != text}
        identifying = (triple for triple in triples if triple.predicate.value.endswith(IDENTIFIERS))
        self.renamed |= {triple.object for triple in identifying if triple.subject in self.renamed}

    def text(self, text: str) -> str:
        varied = WORD.sub(lambda found: self.word(found[0]), text)
        return text if varied == text else IDENTIFIER_SUBFIELD.sub(rf"\g<0>{DIGITS}", varied)

    def word(self, word: str) -> str:
        return word if word.lower() in self.common else word[0] + LETTERS + word[1:]

    def node(self, node: object) -> str:
        if isinstance(node, ox.NamedNode) and node in self.renamed and not node.value.startswith(OWN_BASE):
            return f"<{node.value}{DIGITS}>"
        return str(node).replace(f"<{OWN_BASE}", f"<{OWN_BASE}{DIGITS}/")

    def line(self, triple: ox.Quad) -> str:
        value = triple.object
        if is_text(triple):
            value = ox.Literal(self.text(value.value), language=value.language)
        elif triple.predicate.value.endswith("#value") and not isinstance(value, ox.BlankNode):
            value = self.identifier(value, triple.subject in self.renamed)
        return f"{self.node(triple.subject)} {triple.predicate} {self.node(value)} .\n"

    def identifier(self, value: ox.Literal | ox.NamedNode, is_renamed: bool) -> object:
        if isinstance(value, ox.NamedNode):
            return f"<{value.value}{DIGITS * is_renamed}>"
        return ox.Literal(value.value + DIGITS if is_renamed else NUMBER.sub(rf"\g<0>{DIGITS}", value.value))


def make_template() -> bytes:
    with lzma.open(GRAPH) as file:
        triples = list(ox.parse(file, ox.RdfFormat.RDF_XML, lenient=True))
    marked = ox.parse("".join(map(Variation(triples).line, triples)), ox.RdfFormat.N_TRIPLES, lenient=True)
    return ox.serialize(marked, format=ox.RdfFormat.TURTLE, prefixes=dict(PREFIXES))


def write_copy(template: bytes, file: Path) -> None:
    digits = file.name.partition(".")[0]
    letters = "".join(random.Random(digits).choices(string.ascii_lowercase, k=5))
    text = template.replace(LETTERS.encode(), letters.encode()).replace(DIGITS.encode(), digits.encode())
    file.write_bytes(gzip.compress(text, compresslevel=1))


def make_copies(folder: Path, count: int) -> list[Path]:
    """Write the copies that the folder lacks, and return them all."""
    files = [folder.absolute() / f"{number:03}.ttl.gz" for number in range(count)]
    if missing := [file for file in files if not file.exists()]:
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            list(threads.map(partial(write_copy, make_template()), missing))
    return files


def same_on_dask(arguments: Sequence[object], local: str) -> bool:
    """Return whether a run on Dask workers of this machine writes the graph that the folder `local` holds."""
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(**options) as cluster, TemporaryDirectory() as folder:
        run_once([*arguments, "--scheduler", cluster.scheduler_address], folder)
        return filecmp.cmp(Path(local, "out.ttl"), Path(folder, "out.ttl"), shallow=False)


def rows(files: Sequence[Path], memory_limit: str, dask: bool) -> Iterator[Sequence[str]]:
    yield "Records", "Seconds", "Against the smaller", "CPU seconds", "Peak MB", "Seconds by stage"
    tenth = None
    for some in files[: len(files) // 10], files:
        arguments = enriching(*some, "--memory-limit", memory_limit)
        with TemporaryDirectory() as folder:
            timing = run_once(arguments, folder)
            yield row(f"{len(some) * RECORDS_PER_COPY:,}", timing, tenth := tenth or timing)
            if dask:
                print(f"{len(some)} copies on Dask: {'the same' if same_on_dask(arguments, folder) else 'DIFFERENT'}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--copies", type=int, default=100, choices=range(10, 1000, 10), metavar="N")
    parser.add_argument("--memory-limit", default="4GB")
    parser.add_argument("--dask", action="store_true", help="run each again on Dask, and compare the graphs")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the copies in this folder, for the next time")
    options = parser.parse_args()
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    with TemporaryDirectory() as scratch:
        files = make_copies(options.keep or Path(scratch), options.copies)
        print_table(rows(files, options.memory_limit, options.dask))


if __name__ == "__main__":
    main()
