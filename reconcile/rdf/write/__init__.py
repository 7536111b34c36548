"""Writes a table of quads as an RDF file, in any syntax."""
