"""Streams the dumps that keep each record on a line, or in a block of lines."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import msgspec
import pyoxigraph

from clustering.errors import InputError
from clustering.records import Agent, Kind, distinct
from sources.base import Authority
from sources.files.rdf_text import utf8_chunks
from sources.formats import isni_dump, mads, viaf, wikidata
from sources.formats.node_tables import decode_line, gather, parse_rdf_xml, statements
from sources.identifiers import recognise

LONGEST_RECORD = 64 << 20
_BEGIN = b"# BEGIN "


class Skipped(NamedTuple):
    place: str
    reason: str


Reading = Iterator[Authority | Skipped]


def lc_json_lines(path: Path) -> Reading:
    return _each_line(path, lambda line: (mads.from_dump_line(line),))


def lc_json_record(path: Path) -> Reading:
    """One line of a dump, indented."""
    yield from _attempt(1, b"".join(line for _, line in _lines(path)), lambda text: (mads.from_dump_line(text),))


def lc_blocks(path: Path) -> Reading:
    start, uri, size = 0, "", 0
    block: list[bytes] = []

    def read(text: bytes) -> tuple[Authority | None]:
        return (mads.from_quads(pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True), uri),)

    for number, line in _lines(path):
        if not line.startswith(b"#"):
            block.append(line)
            if (size := size + len(line)) > LONGEST_RECORD:
                raise _too_long(path, start)
            continue
        if line.startswith(_BEGIN):
            if start:
                yield Skipped(f"line {start:,}", "the block has no end")
            start, uri = number, "http://id.loc.gov" + line.removeprefix(_BEGIN).strip().decode(errors="replace")
        elif not line.startswith(b"# END"):
            continue
        elif start:
            yield from _attempt(start, b"\n".join(block), read)
            start = 0
        block, size = [], 0
    if start:
        yield Skipped(f"line {start:,}", "the block has no end. Was the file cut short?")


def isni_lines(path: Path) -> Reading:
    def read(line: bytes) -> list[Authority]:
        line = line.strip(b"\x1e \r")
        if line.startswith(b"<"):
            nodes = gather(statements(parse_rdf_xml(line)))
        elif re.search(rb'"@context"\s*:\s*\{', line):
            nodes = gather(statements(pyoxigraph.parse(line, pyoxigraph.RdfFormat.JSON_LD, lenient=True)))
        else:
            nodes = decode_line(line)[0] if line else {}
        return [authority for node in nodes.values() for authority in isni_dump.describe(node)]

    return _each_line(path, read)


def wikidata_lines(path: Path) -> Reading:
    def read(line: bytes) -> list[Authority | None]:
        line = line.strip().removesuffix(b",")
        if line in (b"[", b"]"):
            return []
        try:
            return [wikidata.from_item(msgspec.json.decode(line, type=dict))]
        except (KeyError, TypeError, AttributeError) as error:
            raise ValueError(f"it is not shaped like a Wikidata item ({error})") from None

    return _each_line(path, read)


def viaf_clusters(path: Path) -> Reading:
    return _each_line(path, lambda line: (viaf.from_document(line),))


def viaf_links(path: Path) -> Reading:
    """A cluster's lines stand together, and give its identifiers but no heading."""
    split = ((number, line.decode(errors="replace").strip().partition("\t")) for number, line in _lines(path))
    for uri, lines in groupby(split, lambda line: line[1][0]):
        cluster = recognise(uri)
        linked = set()
        for number, (_, _, link) in lines:
            if not cluster or not link:
                yield Skipped(f"line {number:,}", "it is not a cluster's URI, a tab and a link")
            elif identifier := viaf.source_identifier(link):
                linked.add(identifier)
        if cluster and linked:
            yield Authority(cluster, "", Agent(Kind.AGENT, identifiers=distinct((cluster, *linked))))


def _each_line(path: Path, read: Callable[[bytes], Iterable[Authority | None]]) -> Reading:
    for number, line in _lines(path):
        yield from _attempt(number, line, read)


def _attempt(
    number: int, text: bytes, read: Callable[[bytes], Iterable[Authority | None]]
) -> list[Authority | Skipped]:
    try:
        return list(filter(None, read(text)))
    except (ValueError, SyntaxError, RecursionError) as error:
        return [Skipped(f"line {number:,}", str(error)[:200])]


def _lines(path: Path) -> Iterator[tuple[int, bytes]]:
    """The lines that hold anything, with their numbers."""
    number, rest = 0, b""
    for chunk in utf8_chunks(path, str(path)):
        *whole, rest = (rest + chunk).split(b"\n")
        for line in whole:
            number += 1
            if line and not line.isspace():
                yield number, line
        if len(rest) > LONGEST_RECORD:
            raise _too_long(path, number + 1)
    if rest.strip():
        yield number + 1, rest


def _too_long(path: Path, number: int) -> InputError:
    return InputError(
        f"{path}, line {number:,}: a record runs over {LONGEST_RECORD >> 20} MB. "
        "Have its line ends been lost? Download the file again."
    )
