"""Defines what the stages before writing hand to it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reconcile.model.mentions import Mention
from reconcile.model.resolution import Resolution
from reconcile.review.questions import ReviewQuestion
from reconcile.store.table import Table
from reconcile.store.workspace import Input


@dataclass(frozen=True, slots=True)
class StageResults:
    """What the stages before writing have made. The rewritten graph is in the workspace's database."""

    inputs: Sequence[Input]
    mentions: Table[Mention]
    base_uri: str
    resolution: Resolution
    tables: Path
    """The folder that holds the resolution's reasons, entities and questions until the run ends."""
    questions: Sequence[ReviewQuestion]
    """As the review sheet asks them."""
