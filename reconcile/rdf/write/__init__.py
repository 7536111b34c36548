"""Writes a table of quads as an RDF file, in any syntax, with the same bytes for the same graph.

`graph.py` runs it. The quads are stored in `chunks`; `layout` sorts the subjects and cuts them into parts; each part's
blank nodes are nested into `trees`; and one module for each syntax turns those into text. Statements are handled as
arrays of numbers, since a graph has millions.
"""
