"""Evaluates one SPARQL query. The store has no limits of its own, so this runs in a process that can be stopped."""

import re
import secrets
import sys
from contextlib import suppress
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import (
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    Store,
    parse_query_results,
    serialize,
)

from clustering.errors import UsageError

MOST_ROWS = 10_000
_MOST_BYTES = 50 * 10**6
_MOST_MEMORY = 4 * 10**9
_DEEPEST = 100
_ESCAPE = re.compile(r"\\\\|\\(?:u|U0000)00([46][1-9A-Fa-f]|[57][0-9Aa])")
_SERVICE = re.compile(r"(ser)(vice)", re.IGNORECASE)


class QueryResult(NamedTuple):
    """The serialised result of a query."""

    content: bytes
    media_type: str
    truncated: bool = False


def evaluate(store: Path, query: str, table_type: str, graph_type: str, prefixes: dict[str, str]) -> QueryResult:
    """Evaluate a query. The media types are those for a SELECT or an ASK, and for a CONSTRUCT or a DESCRIBE."""
    _limit_memory()
    query = _ESCAPE.sub(lambda found: chr(int(found[1], 16)) if found[1] else found[0], query)
    try:
        _refuse_nesting(query)
        _refuse_service(query, prefixes)
        results = Store.read_only(str(store)).query(query, prefixes=prefixes)
        if isinstance(results, QueryTriples):
            triples = list(islice(results, MOST_ROWS + 1))
            content = serialize(triples[:MOST_ROWS], format=RdfFormat.from_media_type(graph_type), prefixes=prefixes)
            return QueryResult(content or b"", graph_type, len(triples) > MOST_ROWS)
        return _table(results, table_type)
    except SyntaxError as error:
        raise UsageError(f"This is not a SPARQL query, and updates are refused: {str(error)[:300]}") from None
    except (RuntimeError, MemoryError) as error:
        raise UsageError(f"The query could not be evaluated: {error}") from None


def _refuse_service(query: str, prefixes: dict[str, str]) -> None:
    """Raise `UsageError` if a query has a SERVICE clause.

    The store's own parser is asked: misspelling the word spoils a query only where the word is the keyword.
    """
    if _SERVICE.search(query):
        try:
            Store().query(_SERVICE.sub(rf"\1x{secrets.token_hex(8)}x\2", query), prefixes=prefixes)
        except SyntaxError:
            raise UsageError("SERVICE is refused here. If the query has no such clause, check its syntax.") from None


def _refuse_nesting(query: str) -> None:
    depth = 0
    for bracket in re.findall(r"[][(){}]", query):
        depth = depth + 1 if bracket in "[({" else max(0, depth - 1)
        if depth > _DEEPEST:
            raise UsageError(f"The query is nested more than {_DEEPEST} deep. Flatten it.")


class _Rows(BytesIO):
    """Takes results as TSV, in which a line is a row, and stops the query when it has enough."""

    lines = 0

    def write(self, content: bytes) -> int:  # type: ignore[override]
        if self.lines > MOST_ROWS + 1 or self.tell() > _MOST_BYTES:
            raise OSError
        self.lines += content.count(b"\n")
        return super().write(content)


def _table(results: QuerySolutions | QueryBoolean, media_type: str) -> QueryResult:
    truncated = False
    if isinstance(results, QuerySolutions):
        rows = _Rows()
        try:
            results.serialize(rows, QueryResultsFormat.TSV)
        except OSError:
            if rows.lines <= MOST_ROWS and rows.tell() <= _MOST_BYTES:
                raise
            truncated = True
        *whole, rest = rows.getvalue().split(b"\n", MOST_ROWS + 1)
        truncated |= bool(rest)
        results = parse_query_results(b"\n".join(whole) + b"\n", QueryResultsFormat.TSV)
    return QueryResult(
        results.serialize(format=QueryResultsFormat.from_media_type(media_type)) or b"", media_type, truncated
    )


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
