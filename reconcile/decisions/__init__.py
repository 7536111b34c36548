"""What cataloguers have decided: how it is stored, and what it means for a run."""
