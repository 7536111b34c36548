"""The statements of a run, before and after: descriptions, their differences, and SPARQL."""
