"""Compares persons, families, bodies, meetings and jurisdictions."""

from clustering.compare.agents.rules import AgentRules

__all__ = ["AgentRules"]
