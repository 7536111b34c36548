"""The second stage: finds the mentions in a graph, each with its evidence.

`stage.py` runs it. DuckDB follows the property paths of `dialects.py` to describe each node, the nodes are divided into
batches, and the workers turn each batch's descriptions into mentions.
"""
