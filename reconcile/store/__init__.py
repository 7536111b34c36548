"""Keeps a run's tables on disk, in the workspace."""
