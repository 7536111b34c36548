"""The one-page report of a run: `enrich --report`."""
