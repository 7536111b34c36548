"""Plans the queries that one heading needs from the local authority files."""

from collections.abc import Generator, Sequence

from clustering.frozen import changed
from clustering.records import Identifier, Work, distinct
from sources.base import Answer, Authority, Source
from sources.lookup.candidates import Candidates
from sources.lookup.query_plans import QueryPlan, SourceQuery, fetch
from sources.lookup.selection import select_links


def local_queries(candidates: Candidates, files: Sequence[Source]) -> QueryPlan:
    """Fetch the heading's identifiers, search the files that they do not lead to, and crosswalk what is found."""
    yield from _fetch_from_all(candidates, files, [*candidates.request.chosen, *candidates.given_identifiers])
    if candidates.request.search:
        yield from _search_unlinked_files(candidates, files)
    while candidates.known:
        links = select_links(candidates).links
        identifiers = [link.identifier for link in links if link.authority is None or len(files) > 1]
        fetched_before = len(candidates.fetched)
        yield from _fetch_from_all(candidates, files, identifiers)
        if len(candidates.fetched) == fetched_before:
            break


def _fetch_from_all(candidates: Candidates, files: Sequence[Source], identifiers: Sequence[Identifier]) -> QueryPlan:
    """Fetch the identifiers, and any successors that come to light, from every file."""
    pending = list(identifiers)
    for identifier in pending:
        for file in files:
            if (file.name, identifier) not in candidates.fetched:
                yield from fetch(candidates, file, identifier)
        if (successor := candidates.current(identifier)) not in pending:
            pending.append(successor)


def _search_unlinked_files(candidates: Candidates, files: Sequence[Source]) -> QueryPlan:
    links = select_links(candidates).links if candidates.known else ()
    linked_files = {link.source for link in links if link.authority}
    for file in files:
        if file.name not in linked_files:
            answer = yield SourceQuery(file, candidates.request.record)
            answer = yield from _with_successors(candidates, file, answer)
            candidates.add_search_result(file.name, answer)


def _with_successors(candidates: Candidates, source: Source, answer: Answer) -> Generator[SourceQuery, Answer, Answer]:
    """Return the answer with the successor of each cancelled record. Catalogues keep using cancelled headings."""
    hits = {authority.identifier: authority for authority in answer.candidates}
    for cancelled in answer.candidates:
        if cancelled.successor is None:
            continue
        successor = cancelled.successor
        while successor not in hits and (source.name, successor) not in candidates.fetched:
            yield from fetch(candidates, source, successor)
            successor = candidates.current(successor)
        if successor in hits:
            hits[successor] = _with_former_heading(hits[successor], cancelled)
        elif successor in candidates.known:
            hits[successor] = _with_former_heading(candidates.known[successor].authority, cancelled)
    return changed(answer, candidates=tuple(hits.values()))


def _with_former_heading(successor: Authority, cancelled: Authority) -> Authority:
    """Return the successor with the cancelled heading as a variant, as a see-from reference would give it."""
    new, old = successor.record, cancelled.record
    if isinstance(new, Work) or isinstance(old, Work):
        return successor
    variants = distinct((*new.variants, *(old.headings or old.variants)))
    return changed(successor, record=changed(new, variants=variants))
