"""Dynamic programming over time, with a price on each minute of each machine."""
