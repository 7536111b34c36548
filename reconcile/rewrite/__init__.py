"""The fourth stage: rewrites the graph to say what a run decided.

`plan.py` lists the changes and `rewriting.py` applies them.
"""
