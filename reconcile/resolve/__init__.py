"""The third stage: clusters the mentions and links the clusters to authorities, level by level.

`stage.py` is the loop over the levels, and `levels.py` says what is particular to each.
"""
