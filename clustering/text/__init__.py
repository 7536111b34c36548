"""Folding and parsing of names, dates and titles."""
