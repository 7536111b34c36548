"""Stands in for the authority services on this machine, over real HTTP.

Its replies are synthetic: they follow each service's documented shape, and none came from the service itself.
"""
