"""Converts MARC 21 and UNIMARC records to BIBFRAME."""
