"""Results, their gaps, indicators and summaries, and their JSON."""
