"""The first stage: reads RDF and MARC files into tables of quads."""
