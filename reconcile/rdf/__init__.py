"""RDF terms and syntaxes, the bridge to rdflib, and in `write/` the writers of each syntax."""
