"""The search: its words, what is indexed for each entity, the facets, and the index in SQLite's FTS5."""
