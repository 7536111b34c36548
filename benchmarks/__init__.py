"""Measures accuracy, speed and memory on real data. Run one with `python -m benchmarks.NAME`."""
