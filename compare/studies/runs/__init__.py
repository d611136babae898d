"""Making the runs of a study, and keeping them in its folder."""
