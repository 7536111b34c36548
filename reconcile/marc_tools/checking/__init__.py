"""Finds the records that will be hard to identify, and the marks of a careless conversion."""
