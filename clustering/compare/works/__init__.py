"""Compares Works, the stubs that records point to, and Hubs."""

from clustering.compare.works.identifiers import authors_identifiers, titles_by_identifier
from clustering.compare.works.rules import WorkRules
from clustering.compare.works.title_counts import TitleCounts, TitleStatistics

__all__ = ["TitleCounts", "TitleStatistics", "WorkRules", "authors_identifiers", "titles_by_identifier"]
