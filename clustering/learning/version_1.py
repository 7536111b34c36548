"""Reads the findings in version 1 of models, decisions and sheets, which name each by its sentence and not its id.

`version_1_findings.csv` is frozen. A new finding needs no row there, and rewording a sentence must not change one.
"""

import csv
from functools import cache
from importlib.resources import files

ANY_LEVEL = "any"


@cache
def finding_ids(level: str) -> dict[str, str]:
    """Return the id for each sentence that version 1 could store at a level."""
    text = files(__package__).joinpath("version_1_findings.csv").read_text(encoding="utf-8")
    rows = csv.DictReader(text.splitlines())
    return {row["sentence"]: row["id"] for row in rows if row["level"] in (level, ANY_LEVEL)}


def id_for(level: str, sentence: str) -> str:
    """Return the id of the finding with this sentence. Any other text is returned as it is.

    >>> id_for("agent", "birth year agrees")
    'same-birth'
    """
    return finding_ids(level).get(sentence, sentence)


@cache
def sentence_for(level: str, finding_id: str) -> str:
    """Return the sentence that version 1 stored for a finding, or the id of a finding that it did not have."""
    return next((sentence for sentence, id in finding_ids(level).items() if id == finding_id), finding_id)
