"""Lists the places where the matching and the labels disagree. Either may be the one at fault."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from clustering.caching import clearing_caches
from clustering.records import Agent, Identifier, Instance, Record, Work
from reconcile.evaluation.agreement import divide, link_made
from reconcile.evaluation.labelled import AGENTS, FROM_FILE, LINKS, TASKS
from reconcile.evaluation.own_labels import Label
from reconcile.evaluation.trials import Matched, Trials
from sources.identifiers import cite

MERGED, APART, OTHER_LINK, NO_LINK = KINDS = (
    "merged, but labelled as two",
    "kept apart, but labelled as one",
    "linked to another authority",
    "not linked",
)
_MOST_RECORDS = 20


class Disagreement(NamedTuple):
    """One row of the sheet. For a link, the other side is the authority that was linked or proposed."""

    level: str
    disagreement: str
    heading: str
    details: str
    """For a name, a title that it is used with; for a record, its year, edition and extent."""
    record_ids: str
    label: str
    other_heading: str
    other_details: str
    other_record_ids: str
    other_label: str
    mentions: int
    """How many the first side has."""
    findings: str


@clearing_caches()
def disagreements(trials: Trials, matched: Mapping[str, Matched]) -> list[Disagreement]:
    """Return them by level, with the merges and links that were made first."""
    rows: list[Disagreement] = []
    for task in filter(trials.labelled.labels.__getitem__, TASKS):
        rows += _of_links(trials, matched[task]) if task == LINKS else _of_clusters(trials, task, matched[task])
    return sorted(rows, key=lambda row: (TASKS.index(row.level), KINDS.index(row.disagreement), -row.mentions, row))


def _of_clusters(trials: Trials, task: str, matched: Matched) -> Iterator[Disagreement]:
    labels, cluster_of = trials.labelled.labels[task], matched.cluster_of()

    def row(kind: str, part: Sequence[int], largest: Sequence[int], findings: str) -> Disagreement:
        return Disagreement(task, kind, *_side(trials, task, part), *_side(trials, task, largest), len(part), findings)

    in_one_file = {position: (cluster_of[position], label.file) for position, label in labels.items()}
    for members in divide(labels, in_one_file).values():
        for part, largest in _beside_largest(divide(members, labels).values()):
            yield row(MERGED, part, largest, matched.rules.compare(*matched.records((part[0], largest[0]))).reasons)
    for members in divide(labels, labels).values():
        for part, largest in _beside_largest(divide(members, cluster_of).values()):
            comparison = matched.rules.compare(cluster_of[part[0]].record, cluster_of[largest[0]].record)
            yield row(APART, part, largest, comparison.reasons)


def _of_links(trials: Trials, matched: Matched) -> Iterator[Disagreement]:
    labels, cluster_of, held = trials.labelled.labels[LINKS], matched.cluster_of(), trials.authorities(matched)
    for members in divide(labels, {at: (label, cluster_of[at]) for at, label in labels.items()}).values():
        label, cluster = labels[members[0]], cluster_of[members[0]]
        link = link_made(cluster, label)
        if link in (label, held.get(label)) or (link is None and cluster.failures):
            continue
        offered = [match for match in cluster.links if Label(*match.identifier) == link] or cluster.doubtful[:1]
        heading, uri, findings = next(
            ((m.authority.label if m.authority else "", cite(m.identifier), m.comparison.reasons) for m in offered),
            ("", "", ""),
        )
        kind = OTHER_LINK if link else NO_LINK
        yield Disagreement(LINKS, kind, *_side(trials, LINKS, members), heading, "", "", uri, len(members), findings)


def _beside_largest(parts: Iterable[Sequence[int]]) -> Iterator[tuple[Sequence[int], Sequence[int]]]:
    largest, *others = sorted(parts, key=len, reverse=True)
    return ((part, largest) for part in others)


def _side(trials: Trials, task: str, members: Sequence[int]) -> tuple[str, str, str, str]:
    """Return the heading, the details, the records and the label of some mentions that have one label."""
    mentions = [trials.labelled.mentions[member] for member in members[:_MOST_RECORDS]]
    record, label = mentions[0].record, trials.labelled.labels[task][members[0]]
    return (
        mentions[0].label,
        _details(record),
        " | ".join(dict.fromkeys(each.key.record for each in mentions)),
        _label_text(task, label),
    )


def _details(record: Record) -> str:
    if isinstance(record, Work | Instance):
        return "; ".join(map(str, (*record.years, *record.editions, *record.extents)))
    return next(iter(record.titles + record.subject_of), "") if isinstance(record, Agent) else ""


def _label_text(task: str, label: Label) -> str:
    is_authority = task in (AGENTS, LINKS) and label.file not in (FROM_FILE, "")
    return cite(Identifier(*label)) if is_authority else label.value
