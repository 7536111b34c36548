"""Reads the two tables of an evaluation: a library's labels, and what a mapping says of the labelled nodes."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from clustering.errors import InputError
from sources.files.tables import MissingColumnsError, Row, read_table
from sources.identifiers import identify

TASKS = ("agent", "work", "hub", "opus", "instance", "subject", "authority")
_LAYOUTS = (
    f"Labels need the columns uri and one of {', '.join(TASKS)}; or the columns left, right and expect. "
    "The mapping comes first on the command line, and the labels second."
)


class LabelledPair(NamedTuple):
    """Two nodes that must, or must not, be merged."""

    left: str
    right: str
    same: bool
    level: str
    case: str


@dataclass(frozen=True, slots=True)
class Labels:
    """The right answers for one task."""

    task: str
    nodes: Set[str]
    answers: Mapping[str, str]
    """By node: any name for its cluster, or its authority, which is empty if it has none."""
    pairs: tuple[LabelledPair, ...] = ()


class MappedNode(NamedTuple):
    """What a run made of one node."""

    uri: str
    opus: str
    authorities: tuple[str, ...]
    label: str


def read_labels(path: Path, encoding: str | None = None) -> Labels:
    """Read a table of pairs, or of an answer for each node."""
    for columns, read in (("left", "right", "expect"), _pairs), (("uri",), _answers):
        try:
            rows = read_table(path, columns, encoding=encoding)
        except MissingColumnsError:
            continue
        if not rows:
            raise InputError(f"{path}: there is a header but no labels. Add a row for each node or pair.")
        return read(rows, path)
    raise InputError(f"{path}: this is not a table of labels. {_LAYOUTS}")


def read_outcomes(path: Path, nodes: Set[str], encoding: str | None = None) -> dict[str, MappedNode]:
    """Read the rows of a mapping that are about these nodes."""
    outcomes: dict[str, MappedNode] = {}
    for row in read_table(path, ("local_uri", "uri"), encoding=encoding):
        if (node := row["local_uri"]) in nodes:
            outcome = MappedNode(row["uri"], row["opus_uri"], tuple(row["authority_uris"].split()), row["label"])
            if outcomes.setdefault(node, outcome).uri != outcome.uri:
                raise InputError(
                    f"{path}, row {row.number}: two inputs use {node} for different things, so its label could "
                    "mean either. Give each input its own base URI, or evaluate one input at a time."
                )
    return outcomes


def _pairs(rows: Sequence[Row], path: Path) -> Labels:
    pairs = []
    for row in rows:
        expect = row["expect"].lower()
        if expect not in ("same", "different") or not row["left"] or not row["right"]:
            raise InputError(
                f'{path}, row {row.number}: give a URI in left and in right, and "same" or "different" in expect.'
            )
        pairs.append(LabelledPair(row["left"], row["right"], expect == "same", row["level"].lower(), row["case"]))
    return Labels("pairs", {node for pair in pairs for node in (pair.left, pair.right)}, {}, tuple(pairs))


def _answers(rows: Sequence[Row], path: Path) -> Labels:
    columns = {column for row in rows for column in row.cells}
    tasks = [task for task in TASKS if task in columns]
    if len(tasks) != 1:
        fault = f"the columns {' and '.join(tasks)} each hold labels" if tasks else "no column holds labels"
        raise InputError(f"{path}: {fault}. {_LAYOUTS}")
    task = tasks[0]
    answers: dict[str, str] = {}
    for row in rows:
        node, answer, place = row["uri"], row[task], f"{path}, row {row.number}"
        if not node:
            raise InputError(f"{place}: the uri is empty. Fill it in, or delete the row.")
        if task != "authority" and not answer:
            raise InputError(f"{place}: the {task} is empty. Give a node that is alone a label of its own.")
        if task == "authority" and answer and not identify(answer):
            raise InputError(f'{place}: "{answer}" is no authority\'s URI. Give the URI, or nothing if it has none.')
        if answers.setdefault(node, answer) != answer:
            raise InputError(f"{place}: {node} has another label in an earlier row. Keep one of them.")
    return Labels(task, answers.keys(), answers)
