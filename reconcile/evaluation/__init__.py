"""Measures a run's mapping against a library's own labels."""
