"""Writes an enriched graph a record at a time: each record's own statements, under the reconciled URIs.

`selection` finds the records and cuts the graph into batches. `descriptions` nests one record's statements, `formats`
and `marc` turn them into bytes, and `run` writes the files.
"""
