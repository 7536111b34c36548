"""Every finding and its weight, one table for each level, all on the scale of `findings.Thresholds`."""
