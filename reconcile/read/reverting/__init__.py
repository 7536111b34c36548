"""Takes an enriched graph back to its input, keeping what has been added since.

`runs` pairs each graph with its provenance, `undoing` and `matching` take the run's changes back, and `inputs` does so
for the files that a new run is given.
"""
