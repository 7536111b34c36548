"""RDF files into tables of quads, and tables of quads into RDF files."""
