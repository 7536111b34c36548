"""Stops a merge or a link over a difference that nothing explains.

A score only makes a pair a candidate. `check.py` then sets their identifying elements side by side, as `tokens.py`
compares them, by the table of each level: `agents.py`, `works.py` and `instances.py`.
"""
