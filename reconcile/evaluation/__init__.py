"""Measures the matching against a library's labels: those in a file, or those that its catalogue already holds."""

DEFAULT_SAMPLE = 20_000
"""How many records of a larger input are measured."""
