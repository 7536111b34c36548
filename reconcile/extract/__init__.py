"""Finds the mentions in a graph, each with its evidence."""
