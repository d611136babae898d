"""Files, arrays and frames of results, each turned into a table unless it is our own JSON."""
