"""Reads files as people really save them (RDF, MARC, tables and TOML), and writes files whole or not at all."""
