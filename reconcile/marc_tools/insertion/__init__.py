"""Writes the links of a run back into MARC 21, as PCC practice has it."""
