"""Runs work in batches: in this process, on a pool of processes, or on Dask."""
