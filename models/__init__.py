"""The exact solvers: a big-M MIP and a CP-SAT interval model, and the loops that they share."""
