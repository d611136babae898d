"""From a table of results to entries: its columns, its rows and its runs."""
