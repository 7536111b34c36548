"""Gives the mentions to match, and apart from them their labels: the catalogue's own, or those of a file."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from clustering.caching import clearing_caches
from clustering.errors import InputError
from clustering.records import Agent, Instance, Kind, Work
from reconcile.evaluation import own_labels
from reconcile.evaluation.categories import Category, category_of
from reconcile.evaluation.hiding import Hidden, RecordMentions, hide
from reconcile.evaluation.labels import read_labels
from reconcile.evaluation.own_labels import Described, Label
from reconcile.evaluation.sampling import Sample, draw_sample, is_described, mentions_of
from reconcile.marc.record_table import read_rows
from reconcile.model.mentions import Mention
from reconcile.store.run_tables import KINDS, finish_mentions, node_digests, positions_of_nodes
from reconcile.store.table import Table, TableWriter
from reconcile.store.workspace import Input, Workspace
from sources.identifiers import identify

AGENTS, WORKS, INSTANCES, LINKS = TASKS = ("agents", "works", "instances", "links")
FROM_FILE = "label"
"""Stands in place of a scheme in a label that a file gives a cluster."""
_TASK_OF_COLUMN = {"agent": AGENTS, "work": WORKS, "instance": INSTANCES, "authority": LINKS}


@dataclass(frozen=True, slots=True)
class Labelled:
    """Mentions that the matching may see, and what it may not."""

    mentions: Table[Mention]
    records: int
    """How many the input has."""
    sampled: int
    """How many of them are measured."""
    labels: dict[str, dict[int, Label]] = field(default_factory=lambda: {task: {} for task in TASKS})
    """For each task, by position among the mentions. For a link, an empty value says that there is no authority."""
    categories: dict[int, Category] = field(default_factory=dict)
    own: bool = True
    """Whether the labels are the catalogue's own."""


@clearing_caches()
def label_itself(workspace: Workspace, inputs: Sequence[Input], mentions: Table[Mention], size: int) -> Labelled:
    """Return a sample of about `size` records, labelled by the catalogue's own identifiers, with those hidden."""
    works, stubs = {}, []
    for position, mention, work in mentions_of(mentions, Work):
        if is_described(work):
            works[position] = Described.of(mention, work)
        elif own_labels.names_other_format(work):
            stubs.append(mention)
    links = own_labels.format_links(workspace.db, works, stubs)
    of_works, of_instances = own_labels.publication_labels(works, links)
    sample = draw_sample(mentions, works.keys(), of_works, size)
    marc = (row for file in inputs if file.records for row in read_rows(workspace.root / file.records))
    records = _records(mentions, sample, ((f"<{row.work}>", row.marc) for row in marc))
    rows: list[tuple[Mention, str, Label | None, Category | None]] = []
    for position, record in records.items():
        own = {WORKS: of_works.get(position), INSTANCES: of_instances.get(position)}
        rows += _rows(record, hide(record, position), sample, own if position in sample.works else {})
    rows.sort(key=lambda row: (row[0].keys, row[0].label))
    labelled = Labelled(_store([row[0] for row in rows], workspace.scratch / "hidden"), len(works), len(sample.works))
    for position, (_, task, label, category) in enumerate(rows):
        if label and category:
            labelled.labels[task][position], labelled.categories[position] = label, category
    labelled.labels[LINKS].update(labelled.labels[AGENTS])
    return labelled


def label_from_file(path: Path, mentions: Table[Mention], encoding: str | None) -> Labelled:
    """Return all the mentions as they are, with the labels of a file that `evaluate` could read."""
    given = read_labels(path, encoding)
    if not (task := _TASK_OF_COLUMN.get(given.task)):
        raise InputError(f"{path}: give the columns uri and one of {', '.join(_TASK_OF_COLUMN)}.")
    works = [work for _, _, work in mentions_of(mentions, Work) if is_described(work)]
    work_of = {token: work for work in works for token in work.records}
    labelled = Labelled(mentions, len(works), len(works), own=False)
    for position, mention, record in mentions_of(mentions, {WORKS: Work, INSTANCES: Instance}.get(task, Agent)):
        if (answer := given.answers.get(mention.local_uri)) is not None:
            label = Label(*identify(answer) or ("", "")) if task == LINKS else Label(FROM_FILE, answer)
            work = next(filter(None, map(work_of.get, record.records)), Work(Kind.WORK))
            labelled.labels[task][position], labelled.categories[position] = label, category_of(record, work)
    if not labelled.labels[task]:
        raise InputError(
            f"{path}: none of its nodes, such as {min(given.nodes)}, can take that label in the input. "
            "Label the URIs of the input, which are the local_uri of its mapping."
        )
    return labelled


def _records(mentions: Table[Mention], sample: Sample, marc: Iterable[tuple[str, str]]) -> dict[int, RecordMentions]:
    """Gather the mentions of each sampled record, and of each record that names a sampled agent."""
    wanted = {key[:2] for position in (*sample.agents, *sample.works) for key in mentions[position].keys}
    works, cited = {}, defaultdict(list)
    for position, mention, work in mentions_of(mentions, Work):
        if any(key[:2] in wanted for key in mention.keys):
            if is_described(work):
                works[position] = mention
            elif work.contributors and not own_labels.names_other_format(work):
                for record in {key[:2] for key in mention.keys}:
                    cited[record].append(work)
    agents = _agents_by_record(mentions, works)
    nodes = {mention.node for mention in works.values()}
    texts = {node: text for node, text in marc if node in nodes}
    instances = positions_of_nodes(mentions, [mention.instance for mention in works.values()]).tolist()
    return {
        position: RecordMentions(
            mention,
            mentions[instance] if instance >= 0 else None,
            cited[mention.key[:2]],
            agents[position],
            texts.get(mention.node, ""),
        )
        for (position, mention), instance in zip(works.items(), instances, strict=True)
    }


def _agents_by_record(
    mentions: Table[Mention], works: Mapping[int, Mention]
) -> defaultdict[int, dict[int, tuple[Mention, int]]]:
    """Return the agents that each of these records names, in the form of `RecordMentions.agents`."""
    numbered = defaultdict(list)
    for position, work in works.items():
        for key in work.keys:
            numbered[key[:2]].append(position)
    agents: defaultdict[int, dict[int, tuple[Mention, int]]] = defaultdict(dict)
    for position, mention, agent in mentions_of(mentions, Agent):
        users = Counter(work for key in mention.keys for work in numbered.get(key[:2], ()))
        for turn, work_position in enumerate(users if agent.headings else ()):
            agents[work_position][position] = mention, turn
    return agents


def _rows(
    record: RecordMentions, hidden: Hidden, sample: Sample, own: Mapping[str, Label | None]
) -> Iterator[tuple[Mention, str, Label | None, Category | None]]:
    """Yield each mention of a record that is to be matched, with its task, label and category.

    `own` holds the labels of its Work and its Instance, and is empty if only some of its agents are sampled.
    """
    work = hidden.work.record
    assert isinstance(work, Work)
    for position, mention in hidden.agents.items():
        original = record.agents[position][0].record
        assert isinstance(original, Agent)
        label = own_labels.agent_label(original) if position in sample.agents else None
        if own or position in sample.agents:
            yield mention, AGENTS, label, label and category_of(mention.record, work)
    for task, label in own.items():
        if described := hidden.work if task == WORKS else hidden.instance:
            yield described, task, label, label and category_of(work, work)


def _store(mentions: Sequence[Mention], path: Path) -> Table[Mention]:
    writer = TableWriter(path)
    writer.extend(mentions)
    kinds = np.array([KINDS.index(mention.record.kind) for mention in mentions], np.int8)
    finish_mentions(writer, np.arange(len(mentions)), kinds, node_digests(each.node for each in mentions), "")
    return Table(path, Mention)
