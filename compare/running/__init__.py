"""The solvers by name, their options, and the commands that run them."""
