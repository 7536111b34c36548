"""The findings that the engine itself adds, at any level."""

from clustering.findings import Finding

# These three are given their weight when they are used: as much as brings the pair to the accepting score.
DECIDED = Finding("decided", "a person decided that they are one")
DISTINCTIVE_HEADING = Finding("distinctive-heading", "same heading, distinctive enough by itself")
MODEL_ACCEPTS = Finding("model-accepts", "resembles pairs that cataloguers judged to be one")

CONFLICTING_RIVAL = Finding(
    "conflicting-rival", "a rival that conflicts with this one fits about as well, or better", doubt=True
)
