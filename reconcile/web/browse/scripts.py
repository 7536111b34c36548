"""Finds the form in its own script of a romanised title or name, as the records give it (880)."""

from collections.abc import Iterable

from clustering.records import ORIGINAL_SCRIPT, Agent, Concept, Instance, Work
from clustering.text.folding import fold
from clustering.text.scripts import is_in_other_script
from reconcile.web.run_index import RunIndex
from reconcile.web.wording import title, without_closing_marks


def in_own_script(index: RunIndex, at: int) -> str:
    """Return an entity's title or name in its own script, if its label is a romanisation of that."""
    entity = index.entities[at]
    if is_in_other_script(label := title(entity)):
        return ""
    if isinstance(entity.record, Instance):
        works = (index.described[record].work_mention for record in index.described_as.get(at, ()))
        return _first(title_in_own_script(index.mentions[work].record) for work in works)
    if isinstance(entity.record, Work):
        return _of_work(index, at, label)
    return _of_heading(index, at)


def title_in_own_script(work: object) -> str:
    """Return the title of one record's Work in its own script, if the record has it beside a romanised one."""
    if not isinstance(work, Work) or all(is_in_other_script(one.label) for one in work.titles):
        return ""
    forms = [one.label for one in work.titles]
    forms += [variant.text for variant in work.variant_titles if variant.remark == ORIGINAL_SCRIPT]
    return without_closing_marks(max(filter(is_in_other_script, forms), key=len, default=""))


def _of_work(index: RunIndex, at: int, label: str) -> str:
    """Return it from a record that has this very title: an Opus's other Works may be translations."""
    wanted = fold(label)
    for work in index.works(at):
        if not title_in_own_script(index.entities[work].record):
            continue
        for record in index.described_as.get(work, ()):
            own = index.mentions[index.described[record].work_mention].record
            titles = [fold(text) for one in getattr(own, "titles", ()) for text in (one.label, one.main)]
            if (work == at or wanted in titles) and (found := title_in_own_script(own)):
                return found
    return ""


def _of_heading(index: RunIndex, at: int) -> str:
    """Return the form that most records give. One that few give is a translation's spelling of a foreign name."""
    entity = index.entities[at]
    if not _other_script_form(entity.record):
        return ""
    forms = [_other_script_form(index.mentions[member].record) for member in entity.members]
    given = list(filter(None, forms))
    return max(sorted(set(given)), key=given.count) if given and 4 * len(given) >= len(forms) else ""


def _other_script_form(record: object) -> str:
    headings = (*record.headings, *record.variants) if isinstance(record, Agent | Concept) else ()
    return _first(without_closing_marks(heading.label) for heading in headings if is_in_other_script(heading.label))


def _first(texts: Iterable[str]) -> str:
    return next(filter(None, texts), "")
