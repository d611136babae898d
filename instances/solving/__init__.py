"""What all solvers share: the goal, the budget, the solution, and what makes a solver."""
