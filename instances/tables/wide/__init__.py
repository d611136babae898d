"""Wide tables, and the steps that turn them into the long form."""
