"""Parses the text of catalogue records for comparing: names, dates, titles, imprints and languages."""
