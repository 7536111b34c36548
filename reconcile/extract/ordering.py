"""Puts mentions in an order that no order of the input affects: by key, and then by content."""

from collections.abc import Callable

import msgspec
import numpy as np
from duckdb import DuckDBPyConnection

from clustering.frozen import changed
from clustering.records import Instance, Work, distinct
from reconcile.model.arrays import Numbers, flags, numbers
from reconcile.model.mentions import Mention
from reconcile.store.sql import fetch


def sort_key(mention: Mention) -> str:
    """Return a text that sorts as the mention's first key does. No part of a key holds a control character."""
    return "\x01".join(mention.keys[0])


def in_key_order(db: DuckDBPyConnection, table: str, mention_in: Callable[[int], Mention]) -> Numbers:
    """Return the column `row` of a database table, sorted by its `key` and, for equal keys, by the mentions."""
    tied = "coalesce(key = lag(key) OVER (ORDER BY key, row), false)"
    result = fetch(db, f"SELECT row, {tied} FROM {table} ORDER BY key, row")
    rows, ties = numbers(result[0]).copy(), flags(result[1])

    def whole_key(row: int) -> tuple[object, ...]:
        return (mention := mention_in(row)).keys, _Content(mention)

    starts = np.append(np.flatnonzero(~ties), len(rows))
    for index in np.flatnonzero(np.diff(starts) > 1).tolist():
        tied_rows = slice(starts[index], starts[index + 1])
        rows[tied_rows] = sorted(rows[tied_rows].tolist(), key=whole_key)
    return rows


class _Content:
    """Orders mentions whose keys are equal. Few are, so it is worked out only when asked."""

    def __init__(self, mention: Mention) -> None:
        self.mention = mention

    def __lt__(self, other: "_Content") -> bool:
        return self._text() < other._text()

    def _text(self) -> tuple[bytes, str, str]:
        record = self.mention.record
        if isinstance(record, Work | Instance):
            record = changed(record, contributors=distinct(part._replace(agent="") for part in record.contributors))
        if isinstance(record, Instance):
            record = changed(record, works=())
        return msgspec.json.encode(msgspec.structs.astuple(record)), self.mention.used_by, self.mention.node
