"""What lets a solver of linear models answer for a goal with a logarithm in it."""
