"""The last stage: writes the graph, the mapping, the review sheet, the report and the summary."""
