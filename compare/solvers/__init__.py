"""The solvers by name, and their options. A new solver is one file, and one line in `table.py`."""
