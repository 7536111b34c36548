"""Clusters agent mentions with this toolkit, with Splink and with dedupe. Each gives a cluster's name for each mention.

The peers get the names parsed and folded as our own rules parse them, and that work is not counted in their time.
"""

import logging
import random
import warnings
from collections import defaultdict
from collections.abc import Hashable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyarrow as pa

from clustering.engine.clusters import Constraints
from clustering.records import Agent
from clustering.text.folding import fold
from clustering.text.names import parse_name
from clustering.text.personal_names import PersonalName
from reconcile.decisions.constraints import RunConstraints
from reconcile.model.mentions import Mention, MentionKey
from reconcile.model.settings import Settings
from reconcile.parallel.executors import open_executor
from reconcile.resolve.clusterer import MENTIONS_PER_BATCH, Clusterer
from reconcile.resolve.levels import AgentSteps
from reconcile.resolve.linking import Linker
from reconcile.resolve.stage import resolve_level
from reconcile.store.run_tables import KINDS, finish_mentions, node_digests
from reconcile.store.table import Table, TableWriter
from sources.lookup import Lookup

Fields = dict[str, Any]
_LABELLED_PAIRS = 200
_SETS = ("titles", "co_contributors", "subjects")


def fields(agent: Agent) -> Fields:
    name = parse_name(agent.headings[0], agent.kind)
    born = name.dates.birth if isinstance(name, PersonalName) else None
    block = f"{name.words[-1]} {name.words[0][0]}" if isinstance(name, PersonalName) and name.words else name.key
    sets = {field: tuple(sorted(set(map(fold, getattr(agent, field))))) or None for field in _SETS}
    return {"name": name.key or "?", "block": block, "born": str(born.first) if born else None, **sets}


def ours(agents: Sequence[Agent]) -> list[Hashable]:
    """Cluster as `enrich` does, from starting the workers and storing the mentions."""
    jobs = None if len(agents) > MENTIONS_PER_BATCH else 1
    with TemporaryDirectory() as folder, open_executor(jobs, preload=AgentSteps.__module__) as executor:
        nodes, path = [f"<{number}>" for number in range(len(agents))], Path(folder, "mentions")
        writer = TableWriter(path)
        writer.extend(
            Mention(node, (MentionKey("", node, agent.kind, ""),), agent.headings[0].label, agent, (0,))
            for node, agent in zip(nodes, agents, strict=True)
        )
        kinds = np.array([KINDS.index(agent.kind) for agent in agents])
        finish_mentions(writer, np.arange(len(agents)), kinds, node_digests(nodes), "")
        clusterer = Clusterer(Table(path, Mention), Constraints(), executor, Path(folder))
        clusters = resolve_level(AgentSteps(Linker(clusterer, Lookup(), RunConstraints()), Settings()), [], None)
    numbers = {member: number for number, cluster in enumerate(clusters) for member in cluster.members}
    return [numbers[position] for position in range(len(agents))]


def splink(rows: Sequence[Fields]) -> list[Hashable]:
    """Trained without labels, as Splink's tutorial does it: u by sampling, m by two rounds of EM."""
    import splink.comparison_library as library
    from splink import DuckDBAPI, SettingsCreator, block_on
    from splink import Linker as Splink

    settings = SettingsCreator(
        link_type="dedupe_only",
        blocking_rules_to_generate_predictions=[block_on("block")],
        comparisons=[
            library.JaroWinklerAtThresholds("name", [0.92]).configure(term_frequency_adjustments=True),
            library.ExactMatch("born"),
            *(library.ArrayIntersectAtSizes(field, [1]) for field in _SETS),
        ],
        retain_matching_columns=False,
    )
    table = pa.Table.from_pylist([{"unique_id": number, **row} for number, row in enumerate(rows)])
    database = DuckDBAPI()
    database.duckdb_con.execute("SET enable_progress_bar = false")
    linker = Splink(database.register(table), settings, log_level=logging.ERROR)
    linker.training.estimate_probability_two_random_records_match([block_on("name", "born")], recall=0.7)
    linker.training.estimate_u_using_random_sampling(max_pairs=1e6, seed=1)
    for rule in block_on("name"), block_on("block", "born"):
        linker.training.estimate_parameters_using_expectation_maximisation(rule)
    pairs = linker.inference.predict(threshold_match_probability=0.5)
    found = linker.clustering.cluster_pairwise_predictions_at_threshold(pairs, 0.5).as_pyarrow_table()
    numbers = dict(zip(found["unique_id"].to_pylist(), found["cluster_id"].to_pylist(), strict=True))
    return [numbers[position] for position in range(len(rows))]


def dedupe(rows: Sequence[Fields], gold: Sequence[Hashable]) -> list[Hashable]:
    """Learns from pairs labelled from the gold itself, which flatters it. It is unseeded, so its results vary."""
    with warnings.catch_warnings(action="ignore"):
        import dedupe as library

        variables = [library.variables.String("name"), library.variables.Exact("born", has_missing=True)]
        variables += [library.variables.Set(field, has_missing=True) for field in _SETS]
        matcher = library.Dedupe(variables, num_cores=0, in_memory=True)
        matcher.classifier.set_params(n_jobs=None)  # In this process, so that its CPU time is counted.
        data = dict(enumerate(rows))
        matcher.mark_pairs(_labelled(rows, gold))
        matcher.prepare_training(data)
        matcher.train(index_predicates=False)
        clusters = matcher.partition(data, 0.5)
    numbers = {int(member): number for number, (members, _) in enumerate(clusters) for member in members}
    return [numbers[position] for position in range(len(rows))]


def _labelled(rows: Sequence[Fields], gold: Sequence[Hashable]) -> dict[str, list[tuple[Fields, Fields]]]:
    """Half of them matches and half not, drawn from within the blocks, where the hard pairs are."""
    chance = random.Random(1)
    blocks = defaultdict(list)
    for position, row in enumerate(rows):
        blocks[row["block"]].append(position)
    pairs = [(position, chance.choice(block)) for block in blocks.values() for position in block]
    chance.shuffle(pairs)
    labelled: dict[str, list[tuple[Fields, Fields]]] = {"match": [], "distinct": []}
    for one, other in pairs:
        kept = labelled["match" if gold[one] == gold[other] else "distinct"]
        if one != other and len(kept) < _LABELLED_PAIRS // 2:
            kept.append((rows[one], rows[other]))
    return labelled
