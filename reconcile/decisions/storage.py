"""Loads, adds and withdraws the decisions in `decisions.csv`. Writers lock it, so none loses another's work."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from filelock import FileLock, Timeout

from clustering.errors import InputError, OutputError, UsageError
from reconcile.decisions.conflicts import Conflict, conflicts_with
from reconcile.decisions.decision import Decision, Verb, short_id
from reconcile.decisions.file_format import COLUMNS, Stored, read_stored, rows_of
from reconcile.decisions.following import follow_corrections
from reconcile.model.mentions import Mention
from sources.files.tables import write_table

_SECONDS_TO_WAIT = 120


class ContradictionError(InputError):
    """New decisions contradict each other or earlier ones, so none was stored."""

    def __init__(self, path: Path, conflicts: Sequence[Conflict]) -> None:
        super().__init__(f"{path}: nothing was added. " + " ".join(map(str, conflicts)))
        self.conflicts = conflicts


@dataclass(frozen=True, slots=True)
class Decisions:
    """The content of a decisions file. Iterating gives the decisions in force, without those that were replaced."""

    stored: tuple[Decision, ...] = ()
    """In the order of the file, with those that later ones replaced."""
    name: str = field(default="decisions.csv", compare=False)

    def __iter__(self) -> Iterator[Decision]:
        replaced = {id for decision in self.stored for id in decision.replaces}
        return (decision for decision in self.stored if decision.id not in replaced)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def binding(self) -> list[Decision]:
        """Return the decisions in force other than skips, which only reorder the questions."""
        return [decision for decision in self if decision.verb is not Verb.DEFER]

    def digests(self) -> tuple[str, ...]:
        """Return what a run keeps to show which decisions it was given."""
        return tuple(sorted(decision.digest for decision in self.binding()))

    def imported_keys(self) -> set[str]:
        """Return the keys that show a judgment to have been imported, even if its decision was replaced since."""
        return {key for decision in self.stored for key in (decision.id, decision.fingerprint, decision.sheet_row)}


def load_decisions(path: Path) -> Decisions:
    """Read a decisions file. An absent file holds none."""
    return _as_decisions(read_stored(path), path)


def add(
    path: Path,
    new: Sequence[Decision],
    *,
    overrule: bool = False,
    dry_run: bool = False,
    mentions: Iterable[Mention] = (),
) -> list[Decision]:
    """Store all of the decisions or none, and return those that were not in force already, with their ids.

    One that contradicts earlier ones raises `ContradictionError`, or with `overrule` replaces them. Withdrawing it
    brings them back, so `withdraw` undoes `add`. `dry_run` only checks. With the last run's `mentions`, an earlier
    decision is also seen to contradict one that names its heading as corrected since.
    """
    with _locked(path):
        stored = read_stored(path)
        earlier = _as_decisions(stored, path)
        current = follow_corrections(list(earlier), (key for mention in mentions for key in mention.keys))
        added = _resolve_conflicts(_with_new_ids(new, earlier), current, path, overrule)
        if added and not dry_run:
            _save(path, stored, added)
        return added


def withdraw(path: Path, ids: Collection[str]) -> list[Decision]:
    """Delete the decisions from the file, and return them."""
    with _locked(path):
        stored = read_stored(path)
        if unknown := sorted(set(ids) - {decision.id for decision, _ in stored}):
            raise UsageError(f"{path}: there is no decision {', '.join(unknown)}. Take the id from its first column.")
        _save(path, [entry for entry in stored if entry[0].id not in ids], [])
        return [decision for decision, _ in stored if decision.id in ids]


def _as_decisions(stored: Stored, path: Path) -> Decisions:
    return Decisions(tuple(decision for decision, _ in stored), str(path))


def _with_new_ids(new: Sequence[Decision], earlier: Decisions) -> dict[str, Decision]:
    """Return the decisions that are not in force already, each under an id that the file has never used."""
    in_force = {(decision.fingerprint, frozenset(decision.sides)) for decision in earlier}
    used_ids = {id for decision in earlier.stored for id in (decision.id, *decision.replaces)}
    added: dict[str, Decision] = {}
    for decision in new:
        id = decision.fingerprint
        content = id, frozenset(decision.sides)
        if content in in_force:
            continue
        in_force.add(content)
        while id in used_ids or id in added:
            id = short_id("d", id)
        added[id] = replace(decision, id=id)
    return added


def _resolve_conflicts(
    added: dict[str, Decision], earlier: Sequence[Decision], path: Path, overrule: bool
) -> list[Decision]:
    """Return the added decisions, each replacing the earlier ones that it contradicts if `overrule` allows that."""
    while conflicts := conflicts_with(list(added.values()), earlier):
        contradicted = {other.id for conflict in conflicts for other in conflict.others}
        # Overruling cannot help a decision that contradicts itself, or another new one.
        if not overrule or not contradicted or not contradicted.isdisjoint(added):
            raise ContradictionError(path, conflicts)
        for conflict in conflicts:
            decision = added[conflict.decision.id]
            replaces = {*decision.replaces, *(other.id for other in conflict.others)}
            added[decision.id] = replace(decision, replaces=tuple(sorted(replaces)))
        earlier = [decision for decision in earlier if decision.id not in contradicted]
    return list(added.values())


def _save(path: Path, kept: Stored, added: Sequence[Decision]) -> None:
    """Write the file again. Rows keep their order, and any columns that people added."""
    old = sorted((row for _, rows in kept for row in rows), key=lambda row: row.number)
    rows: list[Mapping[str, object]] = [row.cells for row in old]
    rows += [row for decision in added for row in rows_of(decision)]
    extra = dict.fromkeys(column for row in old for column, cell in row.cells.items() if cell and column not in COLUMNS)
    write_table(path, [*COLUMNS, *extra], rows)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold the file's lock, waiting for any other writer to finish."""
    real = path.resolve()
    try:
        with FileLock(real.with_name(f".{real.name}.lock"), timeout=_SECONDS_TO_WAIT, poll_interval=0.01):
            yield
    except Timeout:
        raise OutputError(f"{path}: another program is still writing to it. Try again when it has finished.") from None
