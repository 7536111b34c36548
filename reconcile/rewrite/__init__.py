"""The fourth stage: rewrites the graph to say what a run decided, and records how to undo that.

`plan` lists the nodes that become entities. `rewriting` picks out their statements and those that point to them, and
`editing` works through these in batches. `headings` and `works` say how a merged entity reads.
"""
