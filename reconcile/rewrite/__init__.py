"""Rewrites the graph to say what a run decided."""
