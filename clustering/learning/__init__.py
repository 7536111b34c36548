"""Learns from cataloguers' decisions which doubtful pairs to accept. Only training needs the dedupe library."""
