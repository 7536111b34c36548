"""Compares Works, the stubs that records point to, and Hubs."""

from clustering.compare.works.identifiers import junk_identifiers, titles_by_identifier
from clustering.compare.works.rules import WorkRules
from clustering.compare.works.title_counts import TitleCounts, TitleStatistics

__all__ = ["TitleCounts", "TitleStatistics", "WorkRules", "junk_identifiers", "titles_by_identifier"]
