"""Branch and bound for one goal, a lattice or a front, whichever back end answers its queries."""
