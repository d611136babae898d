"""What a run of any heuristic needs: kernels that can be stopped, and validated solutions at the end."""
