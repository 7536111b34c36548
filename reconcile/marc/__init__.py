"""From MARC to BIBFRAME, and the identifiers back into MARC."""
