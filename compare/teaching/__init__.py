"""Teaching the MIP from the model that really runs: the commands `explain` and `export`."""
