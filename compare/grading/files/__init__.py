"""From the files, arrays and frames that people have to entries, each of which is one solution."""
