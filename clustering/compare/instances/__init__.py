"""Compares Instances, to find one publication that was described twice."""

from clustering.compare.instances.features import is_citation
from clustering.compare.instances.rules import InstanceRules

__all__ = ["InstanceRules", "is_citation"]
