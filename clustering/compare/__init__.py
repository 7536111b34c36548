"""One comparison for each level: agents, works, instances and concepts."""
