"""Works through one batch of a run's changes: reads them, and tells the run's statements from those added since."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

import pyarrow as pa

from reconcile.rdf import changes
from reconcile.rdf.nesting import rows_of
from reconcile.rdf.statements import Blank, QuadList, Statement, leaves, nested, renamed
from reconcile.rdf.terms import value
from reconcile.store.sql import arrow_table

_Columns = dict[str, type]
_QUADS: _Columns = dict.fromkeys("spog", str)
READ: dict[str, _Columns] = {
    "restored": _QUADS,
    "repointed": _QUADS | {"root": str},
    "replacements": dict.fromkeys(("old", "new", "holder"), str),
    "digests": dict.fromkeys(("root", "digests"), str),
    "stand_ins": dict.fromkeys(("node", "original"), str),
}
MATCHED: dict[str, _Columns] = {"restored": _QUADS, "removed": _QUADS, "missing": {"number": int}}
"""`removed` has the run's statements that end in a term. `missing` counts those that are no longer there."""

_Rows = dict[str, list[Sequence[object]]]


def read_changes(prefix: str, table: pa.Table) -> dict[str, pa.Table]:
    """Return the rows of the tables in `READ`. Raises `SyntaxError` or `ValueError` if a change is damaged."""
    rows: _Rows = {name: [] for name in READ}
    bodies = defaultdict(list)
    for kind, text in sorted(rows_of(table, "p", "o")):
        head, body = value(text).split(changes.SEPARATOR, 1)
        node, *others = head.split(" ")
        if kind == changes.SAID:
            new, *holder = others
            rows["replacements"].append((node, new, holder[0] if holder else node))
        if name := {changes.ADDED: "digests", changes.STANDS_FOR: "stand_ins"}.get(kind):
            rows[name].append((node, body))
        else:
            bodies[kind == changes.REPOINTED].append(body)
    rows["restored"] += changes.quads_of(bodies[False], f"{prefix}s")
    for root, statements in nested(changes.quads_of(bodies[True], "_:n")).items():
        quads = QuadList(f"{prefix}p{len(rows['repointed'])}x")
        quads.add(root, statements)
        rows["repointed"] += ((*quad, root) for quad in quads)
    return _tables(READ, rows)


def match_batch(prefix: str, graph: pa.Table, repointed: pa.Table, digests: pa.Table) -> dict[str, pa.Table]:
    """Return the rows of the tables in `MATCHED`, for some subjects that the run wrote statements of."""
    now, before = (nested(sorted(rows_of(table, *"spog"))) for table in (graph, repointed))
    names = {old: new for old, new in rows_of(repointed, "o", "o_new") if new}
    made: dict[str, Counter[str]] = defaultdict(Counter)
    for root, text in rows_of(digests):
        made[root].update(text.split())
    restored, removed, missing = QuadList(prefix), QuadList(""), 0
    for root in sorted({*now, *before, *made}):
        ours, others = _made_by_the_run(now.get(root, ()), made[root])
        originals, gone = _originals(others, ours, before.get(root, ()), names)
        restored.add(root, originals)
        removed.add(root, ours)
        missing += gone + made[root].total()
    return _tables(MATCHED, {"restored": list(restored), "removed": list(removed), "missing": [(missing,)]})


def _made_by_the_run(statements: Iterable[Statement], made: Counter[str]) -> tuple[list[Statement], list[Statement]]:
    """Return the run's statements that end in a term, and all that are not the run's. Count off `made`."""
    ours, others = [], []
    for statement in statements:
        if not made or not made[digest := changes.digest(statement)]:
            others.append(statement)
        elif isinstance(statement.o, Blank):
            made[digest] -= 1
        else:
            del made[digest]
            ours.append(statement)
    return ours, others


def _originals(
    statements: Iterable[Statement], ours: Iterable[Statement], before: Iterable[Statement], names: Mapping[str, str]
) -> tuple[list[Statement], int]:
    """Return the statements as they were before they were repointed, and the number that have been deleted since."""
    waiting: dict[str, list[Statement]] = defaultdict(list)
    for original in before:
        waiting[changes.digest(renamed(original, names))].append(original)
    if not waiting:
        return list(statements), 0
    restored = [original for statement in ours for original in waiting.pop(changes.digest(statement), ())]
    unknown = []
    for statement in statements:
        if not (originals := waiting.get(changes.digest(statement))):
            unknown.append(statement)
        # Statements that end in one term are written once, however many they were.
        for _ in range(1 if isinstance(statement.o, Blank) else len(originals or ())):
            restored += [originals.pop()] if originals else []
    left = [original for originals in waiting.values() for original in originals]
    return restored + [_as_edited(statement, left, names) for statement in unknown], len(left)


def _as_edited(statement: Statement, left: list[Statement], names: Mapping[str, str]) -> Statement:
    """Point a statement back if it is an edited form of one in `left`, which is then no longer left."""
    for original in left:
        back = {names[leaf]: leaf for leaf in leaves(original.o) if leaf in names}
        if original.p == statement.p and (pointed := renamed(statement, back)) is not statement:
            left.remove(original)
            return pointed
    return statement


def _tables(columns: Mapping[str, Mapping[str, type]], rows: _Rows) -> dict[str, pa.Table]:
    return {name: arrow_table(columns[name], values) for name, values in rows.items() if values}
