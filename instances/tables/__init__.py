"""Cells from text or a workbook: encodings, separators, titles and units."""
