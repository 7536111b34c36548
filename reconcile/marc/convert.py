"""Converts a file of MARC records to BIBFRAME, streaming, in batches."""

from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pymarc import Record

from clustering.errors import InputError
from reconcile.marc.batches import ConversionOptions, NamedRecord, convert_batch, is_bare_deletion
from reconcile.marc.nesting import TURTLE_OPENING
from reconcile.marc.record_ids import RecordIds, checked_base, control_number, natural_id
from reconcile.marc.record_table import table_beside, writing_rows
from reconcile.marc.rejects import write_rejects
from reconcile.marc.stylesheet import stylesheet_for_workers
from reconcile.model.clock import output_stamp
from reconcile.model.wording import counted
from reconcile.parallel.executors import InlineExecutor, in_order
from sources.batching import batched
from sources.files.atomic import pending_files
from sources.files.marc import MarcEntry, Rejected, count_records, read_entries
from sources.files.marc.flavours import Flavour, flavour_of, other_kind
from sources.files.marc.mnemonic import to_mnemonic
from sources.progress import SILENT, Progress

# Starting the stylesheet costs a third of a record. Batches do not follow the number of workers, since blank nodes
# are labelled by batch.
_BATCH = 40
FEW_RECORDS = 2 * _BATCH
"""A file with no more than this is not shared out among the workers."""
_NAMES = {Flavour.MARC21: "MARC 21", Flavour.UNIMARC: "UNIMARC"}


@dataclass(frozen=True, slots=True)
class Conversion:
    """The counts of one file's conversion, which are kept beside its cached graph."""

    marc21: int
    unimarc: int
    deleted: int
    """With leader/05 `d`. Those that have a title are converted too."""
    rejected: int
    triples: int
    repairs: tuple[tuple[str, int], ...] = ()
    unmapped: tuple[tuple[str, int], ...] = ()
    """UNIMARC tags with their counts, the commonest first."""
    commonest_reason: str = ""
    """For setting a record aside."""

    @property
    def records(self) -> int:
        return self.marc21 + self.unimarc

    def remarks(self, rejects: Path | None = None) -> list[str]:
        """Return what the user should know beyond the count, a line each."""
        lines = [f"{counted(count, 'record')} {repair}" for repair, count in self.repairs]
        if self.deleted:
            lines.append(f"{counted(self.deleted, 'record')} marked as deleted (leader/05)")
        if self.unmapped:
            lines.append("UNIMARC fields not mapped: " + ", ".join(f"{tag} ({n:,})" for tag, n in self.unmapped))
        if self.rejected:
            reason = f"{'most often, ' if self.rejected > 1 else ''}{self.commonest_reason}"
            lines.append(
                f"{counted(self.rejected, 'record')} set aside ({reason})" + (f": see {rejects}" if rejects else "")
            )
        return lines


def convert_file(
    path: Path,
    name: str,
    target: Path,
    *,
    base_uri: str | None = None,
    stylesheet: Path | None = None,
    flavour: Flavour | str | None = None,
    encoding: str | None = None,
    rejects: Path | None = None,
    executor: Executor | None = None,
    progress: Progress = SILENT,
    turtle: bool = False,
    stamp: str = "",
) -> Conversion:
    """Write N-Triples or Turtle to `target`, a row a record to `table_beside(target)`, and failures to `rejects`.

    The first two are working files, so not synced to the disk. `stamp` is the time of conversion, by default now.
    """
    base, stamp = checked_base(base_uri), stamp or output_stamp()
    rejected: list[Rejected] = []
    repairs: Counter[str] = Counter()
    flavours: Counter[Flavour] = Counter()
    unmapped: Counter[str] = Counter()
    deleted = triples = 0
    total = count_records(path, name)
    if executor is None or (total is not None and total <= FEW_RECORDS):
        executor = InlineExecutor()
    records = name_records(read_entries(path, name, encoding), Flavour(flavour) if flavour else None, rejected, repairs)
    batches = batched(records, _BATCH)
    with (
        pending_files(synced=False) as pending,
        pending.add(target).open("wb") as graph,
        writing_rows(pending.add(table_beside(target))) as table,
        progress.step(f"Converting {name}", total) as advance,
        stylesheet_for_workers(stylesheet, executor, target.parent) as copy,
    ):
        graph.write(TURTLE_OPENING if turtle else b"")
        for done in in_order(executor, partial(convert_batch, ConversionOptions(base, stamp, copy, turtle)), batches):
            graph.write(done.graph)
            table.add(done.rows)
            rejected += done.rejected
            flavours += done.flavours
            unmapped += done.unmapped
            deleted += sum(row.deleted for row in done.rows)
            triples += done.triples
            advance(len(done.rows) + len(done.rejected))
        if not flavours and not deleted:
            raise _nothing_converted(name, rejected)
        if rejects:
            write_rejects(rejects, name, rejected)
    reasons = Counter(record.reason for record in sorted(rejected, key=lambda record: record.number))
    return Conversion(
        flavours[Flavour.MARC21],
        flavours[Flavour.UNIMARC],
        deleted,
        len(rejected),
        triples,
        tuple(repairs.most_common()),
        tuple(sorted(unmapped.items(), key=lambda item: (-item[1], item[0]))),
        max(reasons, key=reasons.__getitem__, default=""),
    )


def name_records(
    entries: Iterable[MarcEntry | Rejected], flavour: Flavour | None, rejected: list[Rejected], repairs: Counter[str]
) -> Iterator[NamedRecord]:
    """Yield the bibliographic records, each with its name. The rest are added to `rejected`."""
    ids = RecordIds()
    for entry in entries:
        if isinstance(entry, Rejected):
            rejected.append(entry)
            continue
        record, apparent = entry.record, flavour_of(entry.record)
        if reason := _reason_to_reject(record, apparent, flavour or apparent):
            rejected.append(Rejected(entry.number, reason, to_mnemonic(record).encode()))
            continue
        record_id = natural_id(record) if is_bare_deletion(record) else ids.assign(record)
        repairs.update(entry.repairs)
        if not control_number(record):
            repairs["without an 001, named by a digest"] += 1
        elif record_id != natural_id(record):
            repairs["with the 001 of an earlier one, named apart by a digest"] += 1
        yield NamedRecord(entry.number, record_id, record, flavour or apparent)


def _reason_to_reject(record: Record, apparent: Flavour, wanted: Flavour) -> str | None:
    """Return why a record cannot be converted as the `wanted` flavour, if it cannot."""
    if kind := other_kind(record, wanted):
        return f"it is {kind}, not a bibliographic one"
    has_wanted_title = record.get("200" if wanted is Flavour.UNIMARC else "245")
    if wanted is not apparent and not has_wanted_title and record.get_fields("200", "245"):
        return f"it is {_NAMES[apparent]}, not {_NAMES[wanted]}"
    return None


def _nothing_converted(name: str, rejected: list[Rejected]) -> InputError:
    if not rejected:
        return InputError(f"{name}: there are no records in it. Check the export.")
    first = min(rejected, key=lambda record: record.number)
    remedy = (
        "To link to these records, give the file to `enrich --authorities` or to `index`."
        if "authority" in first.reason
        else "Export the bibliographic records again."
    )
    return InputError(f"{name}: no record can be converted. Record {first.number}: {first.reason}. {remedy}")
