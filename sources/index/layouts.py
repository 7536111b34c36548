"""Tells from a file's first bytes how its authorities are laid out, and so which reader to use."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from clustering.errors import InputError
from sources.files import marc
from sources.files.opening import plain_name, read_head
from sources.files.rdf_sniffing import format_of_name
from sources.files.rdf_text import encoding_of
from sources.files.tables import MissingColumnsError, read_table
from sources.formats import local_list, marc_authority
from sources.index import dumps, external_links
from sources.index.graphs import read_graph
from sources.index.parts import Dump, ReadResults, Repair, SkippedRecord
from sources.index.store import is_index

READABLE = (
    "Give one of LC's dumps, MARC 21 authority records, SKOS or MADS, a dump of Wikidata, VIAF or ISNI, "
    "or a table with the columns uri and label."
)
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
_RDF = re.compile(r"[<@#{\[]|_:|(?:PREFIX|BASE)\s", re.IGNORECASE)
_VIAF_LINK = re.compile(r"https?://viaf\.org/viaf/\d+\t\w+[|@]")
_VIAF_CLUSTER = re.compile(r"\d+\t<")
_ONE_VIAF_CLUSTER = re.compile(r'(?:<\?xml[^>]*>\s*){0,2}(?:<|\{\s*")(?:\w+:)?VIAFCluster\b')
_WIKIDATA = re.compile(r'(?:\[\s*\n)?\{[^\n]{0,200}?"type": ?"(?:item|property)"')
_LC_CONTEXT = re.compile(r'\{\s*"@context"\s*:\s*"http://(?:v3|id\.loc\.gov)/')


class Layout(NamedTuple):
    """A layout's name, as `index info` shows it, and its reader."""

    name: str
    read: Callable[[Path], ReadResults]


def layout_of(path: Path, encoding: str | None = None) -> Layout:
    """Return the layout of an authority file. What is not recognised is tried as a table.

    `encoding` is that of a library's own files. The services' dumps are always in UTF-8.
    """
    head = read_head(path)
    if is_index(head):
        raise InputError(f"{path}: this is an index already. Give the files that it was built from.")
    if external_links.holds_links(head):
        return Layout("LC's external links", external_links.read_links)
    text = head.decode(encoding_of(head, str(path), encoding), "replace").lstrip().lstrip("\x1e")
    if not text:
        raise InputError(f"{path}: the file is empty. {READABLE}")
    if layout := _viaf_or_wikidata_layout(text):
        return layout
    if marc.is_marc(head):
        return Layout("MARC 21 authorities", partial(_read_marc, encoding=encoding))
    if layout := _isni_or_lc_layout(text):
        return layout
    if _looks_like_rdf(path, text):
        return Layout("RDF", partial(read_graph, encoding=encoding))
    return Layout("table", partial(_read_table, encoding=encoding))


def _viaf_or_wikidata_layout(text: str) -> Layout | None:
    if _VIAF_LINK.match(text):
        return Layout("VIAF links", dumps.viaf_links)
    if _VIAF_CLUSTER.match(text):
        return Layout("VIAF clusters", Dump(dumps.viaf_clusters))
    if _ONE_VIAF_CLUSTER.match(text):
        return Layout("VIAF cluster", dumps.viaf_cluster)
    if _WIKIDATA.match(text):
        return Layout("Wikidata dump", Dump(dumps.wikidata_lines))
    return None


def _isni_or_lc_layout(text: str) -> Layout | None:
    first, _, rest = text.partition("\n")
    # In a dump of lines, the second line begins another document like the first.
    if "isni.org/isni/" in first and "alternateName" in first and rest.lstrip("\x1e\r\n")[:5] == first[:5]:
        return Layout("ISNI dump", Dump(dumps.isni_lines))
    if _LC_CONTEXT.match(first) or (first.startswith("{") and '"@graph"' in first and rest.startswith('{"')):
        return Layout("JSON-LD lines", Dump(dumps.lc_json_lines))
    if _LC_CONTEXT.match(text):
        return Layout("JSON-LD record", dumps.lc_json_record)
    if first.startswith("# BEGIN /") and rest.lstrip().startswith(("<", "_:")):
        return Layout("N-Triples blocks", Dump(dumps.lc_blocks, dumps.BLOCK_START))
    return None


def _looks_like_rdf(path: Path, text: str) -> bool:
    if text.startswith(("@prefix", "<?xml", "<rdf:")):
        return True
    if _RDF.match(text) and plain_name(path).suffix.lower() not in _TABLE_SUFFIXES:
        return True
    # The file's name decides, unless the first line could be a table's header.
    return bool(format_of_name(path)) and "label" not in text.partition("\n")[0]


def _read_marc(path: Path, encoding: str | None) -> ReadResults:
    for entry in marc.read_entries(path, encoding=encoding):
        place = f"record {entry.number:,}"
        if isinstance(entry, marc.Rejected):
            yield SkippedRecord(place, entry.reason)
        elif not marc_authority.is_authority(entry.record):
            yield SkippedRecord(place, "it is not a MARC 21 authority record (leader/06 is not z)")
        else:
            try:
                authority = marc_authority.from_marc(entry.record)
            except ValueError as error:
                yield SkippedRecord(place, str(error))
                continue
            if authority:
                yield authority
                yield entry.record
                yield from map(Repair, entry.repairs)
                yield from marc_authority.cancelled_numbers(entry.record, authority)


def _read_table(path: Path, encoding: str | None) -> ReadResults:
    try:
        rows = read_table(path, local_list.REQUIRED, local_list.ALIASES, encoding)
    except MissingColumnsError:
        raise InputError(
            f"{path}: found neither authority records nor a header row with uri and label. {READABLE}"
        ) from None
    seen: dict[object, int] = {}
    for row in rows:
        try:
            authority = local_list.from_row(row)
        except ValueError as error:
            yield SkippedRecord(f"row {row.number:,}", str(error))
            continue
        earlier = seen.setdefault(authority.identifier, row.number)
        if earlier != row.number:
            yield SkippedRecord(
                f"row {row.number:,}", f"row {earlier:,} has the same URI. Part variants by | in one row"
            )
        else:
            yield authority
