"""Decides which descriptions are of one thing. Knows nothing of RDF, HTTP or files."""
