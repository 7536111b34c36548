"""Clusters the mentions and links the clusters, level by level."""
