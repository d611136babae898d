"""Improving one schedule: its graph, tabu search, and changes of mode."""
