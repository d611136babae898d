"""Who breeds and who survives: the roulette of `moga`, the pools of `memetic`, and the survival of `nsga2`."""
