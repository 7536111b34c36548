"""The comparison of Instances."""

from clustering.compare.instances.rules import InstanceRules

__all__ = ["InstanceRules"]
