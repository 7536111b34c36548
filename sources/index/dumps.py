"""Reads authorities from the dumps of LC, ISNI, Wikidata and VIAF, which keep each record on a line or in a block."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import groupby
from pathlib import Path

import msgspec
import pyoxigraph

from clustering.records import Agent, Kind, distinct
from sources.base import Authority
from sources.formats import isni_dump, mads, viaf, wikidata
from sources.formats.node_tables import decode_line, gather, parse_rdf_xml, statements
from sources.identifiers import recognise
from sources.index.parts import DumpPart, ReadResults, SkippedRecord, parts_of, read_or_skip

BLOCK_START = b"# BEGIN "


def lc_json_lines(part: DumpPart) -> ReadResults:
    """Read LC's JSON-LD, a record to a line."""
    return _each_line(part, _lc_json)


def lc_json_record(path: Path) -> ReadResults:
    """Read one record of LC's JSON-LD that has been indented over many lines."""
    return _whole_file(path, _lc_json)


def lc_blocks(part: DumpPart) -> ReadResults:
    """Read LC's N-Triples, where each record lies between a `# BEGIN` line and an `# END` line."""
    start, uri = 0, ""
    block: list[bytes] = []
    for number, line in part.lines():
        if line.startswith(BLOCK_START):
            if start:
                yield SkippedRecord(f"line {start:,}", "the block has no end")
            start, block = number, []
            uri = "http://id.loc.gov" + line.removeprefix(BLOCK_START).strip().decode(errors="replace")
        elif line.startswith(b"# END"):
            yield from read_or_skip(start, b"\n".join(block), partial(_lc_block, uri)) if start else [_unopened(number)]
            start, block = 0, []
        elif not line.startswith(b"#"):
            block.append(line)
    if start:
        yield SkippedRecord(f"line {start:,}", "the block has no end. Was the file cut short?")


def isni_lines(part: DumpPart) -> ReadResults:
    """Read ISNI's dump, in which each line is a document of RDF/XML or JSON-LD."""

    def read(line: bytes) -> list[Authority]:
        line = line.strip(b"\x1e \r")
        if line.startswith(b"<"):
            nodes = gather(statements(parse_rdf_xml(line)))
        elif re.search(rb'"@context"\s*:\s*\{', line):
            nodes = gather(statements(pyoxigraph.parse(line, pyoxigraph.RdfFormat.JSON_LD, lenient=True)))
        else:
            nodes = decode_line(line)[0] if line else {}
        return [authority for node in nodes.values() for authority in isni_dump.describe(node)]

    return _each_line(part, read)


def wikidata_lines(part: DumpPart) -> ReadResults:
    """Read Wikidata's dump, a JSON array with an item to a line."""

    def read(line: bytes) -> list[Authority | None]:
        line = line.strip().removesuffix(b",")
        if line in (b"[", b"]"):
            return []
        try:
            return [wikidata.from_item(msgspec.json.decode(line, type=dict))]
        except (LookupError, TypeError, AttributeError) as error:
            raise ValueError(f"it is not shaped like a Wikidata item ({error})") from None

    return _each_line(part, read)


def viaf_clusters(part: DumpPart) -> ReadResults:
    """Read VIAF's dump, a cluster to a line."""
    return _each_line(part, _viaf_cluster)


def viaf_cluster(path: Path) -> ReadResults:
    """Read one cluster, as saved from the service."""
    return _whole_file(path, _viaf_cluster)


def viaf_links(path: Path) -> ReadResults:
    """Read VIAF's table of links. A cluster's lines stand together, and give its identifiers but no heading."""
    numbered = (line for part in parts_of(path) for line in part.lines())
    split = ((number, line.decode(errors="replace").strip().partition("\t")) for number, line in numbered)
    for uri, lines in groupby(split, lambda line: line[1][0]):
        cluster = recognise(uri)
        linked = set()
        for number, (_, _, link) in lines:
            if not cluster or not link:
                yield SkippedRecord(f"line {number:,}", "it is not a cluster's URI, a tab and a link")
            elif identifier := viaf.source_identifier(link):
                linked.add(identifier)
        if cluster and linked:
            yield Authority(cluster, "", Agent(Kind.AGENT, identifiers=distinct((cluster, *linked))))


def _lc_block(uri: str, text: bytes) -> tuple[Authority | None]:
    return (mads.from_quads(pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True), uri),)


def _lc_json(text: bytes) -> tuple[Authority | None]:
    return (mads.from_dump_line(text),)


def _viaf_cluster(text: bytes) -> tuple[Authority | None]:
    return (viaf.from_document(text),)


def _unopened(line: int) -> SkippedRecord:
    return SkippedRecord(f"line {line:,}", "a block ends that never began")


def _each_line(part: DumpPart, read: Callable[[bytes], Iterable[Authority | None]]) -> ReadResults:
    for number, line in part.lines():
        yield from read_or_skip(number, line, read)


def _whole_file(path: Path, read: Callable[[bytes], Iterable[Authority | None]]) -> ReadResults:
    # No line begins with a null, so the file is one part, and is held to the limit of a record.
    for part in parts_of(path, b"\0"):
        yield from read_or_skip(part.first_line, part.text, read)
