"""Learns from decisions what to do in the doubtful band. Only training needs the dedupe library."""
