"""Clusters and links records of any level: blocks them, scores the pairs, and merges the best."""
