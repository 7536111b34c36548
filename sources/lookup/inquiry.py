"""The questions that one request puts to local files. An inquiry yields questions, so that many share a batch."""

from collections import defaultdict
from collections.abc import Generator, Sequence
from typing import Any, NamedTuple

from clustering.frozen import changed
from clustering.records import Identifier, Work, distinct
from sources.base import Answer, Authority, AuthorityRecord, Source
from sources.lookup.candidates import Dossier
from sources.lookup.verdict import verdict


class SourceQuery(NamedTuple):
    """A search for a record, or a fetch of an identifier."""

    source: Source
    about: AuthorityRecord | Identifier

    @property
    def is_fetch(self) -> bool:
        return isinstance(self.about, Identifier)


Inquiry = Generator[SourceQuery, Answer, None]


def put(questions: Sequence[SourceQuery]) -> list[Answer]:
    """Ask a batch of questions that have one source, and are all fetches or all searches."""
    source, fetching = questions[0].source, questions[0].is_fetch
    subjects: list[Any] = [question.about for question in questions]
    return source.fetch(subjects) if fetching else source.search(subjects)


def resume(inquiry: Inquiry, answer: Answer | None = None) -> SourceQuery | None:
    """The inquiry's next question; None when it has ended."""
    try:
        return next(inquiry) if answer is None else inquiry.send(answer)
    except StopIteration:
        return None


def answer_in_rounds(inquiries: Sequence[Inquiry]) -> None:
    """Run the inquiries to their ends in this thread, in as few batches as may be."""
    waiting = [(inquiry, resume(inquiry)) for inquiry in inquiries]
    while waiting:
        desks: dict[object, list[tuple[Inquiry, SourceQuery]]] = defaultdict(list)
        for inquiry, question in waiting:
            if question:
                desks[question.source, question.is_fetch].append((inquiry, question))
        waiting = [
            (inquiry, resume(inquiry, answer))
            for queue in desks.values()
            for (inquiry, _), answer in zip(queue, put([question for _, question in queue]), strict=True)
        ]


def fetch(dossier: Dossier, source: Source, identifier: Identifier) -> Inquiry:
    dossier.add_fetched(source.name, identifier, (yield SourceQuery(source, identifier)))


def consult_files(dossier: Dossier, files: Sequence[Source]) -> Inquiry:
    """Read the identifiers in hand, search the files that they do not lead to, and crosswalk what is found."""
    yield from _read_identifiers(dossier, files, [*dossier.request.chosen, *dossier.given])
    if dossier.request.search:
        used = {link.source for link in verdict(dossier).links if link.authority} if dossier.held else set()
        for file in files:
            if file.name not in used:
                answer = yield SourceQuery(file, dossier.request.record)
                dossier.add_found(file.name, (yield from with_successors(dossier, file, answer)))
    while dossier.held:
        links = [link for link in verdict(dossier).links if link.authority is None or len(files) > 1]
        asked = len(dossier.asked)
        yield from _read_identifiers(dossier, files, [link.identifier for link in links])
        if len(dossier.asked) == asked:
            break


def with_successors(dossier: Dossier, source: Source, answer: Answer) -> Generator[SourceQuery, Answer, Answer]:
    """Add the successor of each cancelled candidate, which inherits the cancelled heading as a variant."""
    candidates = {authority.identifier: authority for authority in answer.candidates}
    for cancelled in answer.candidates:
        if cancelled.successor is None:
            continue
        successor = cancelled.successor
        while successor not in candidates and (source.name, successor) not in dossier.asked:
            yield from fetch(dossier, source, successor)
            successor = dossier.current(successor)
        heir = candidates.get(successor) or (dossier.held[successor].authority if successor in dossier.held else None)
        if heir:
            candidates[successor] = _inherit(heir, cancelled)
    return Answer(tuple(candidates.values()), answer.failure, answer.incomplete)


def _inherit(heir: Authority, cancelled: Authority) -> Authority:
    new, old = heir.record, cancelled.record
    if isinstance(new, Work) or isinstance(old, Work):
        return heir
    return changed(heir, record=changed(new, variants=distinct((*new.variants, *(old.headings or old.variants)))))


def _read_identifiers(dossier: Dossier, files: Sequence[Source], identifiers: Sequence[Identifier]) -> Inquiry:
    pending = list(identifiers)
    for identifier in pending:
        for file in files:
            if (file.name, identifier) not in dossier.asked:
                yield from fetch(dossier, file, identifier)
        if (successor := dossier.current(identifier)) not in pending:
            pending.append(successor)
