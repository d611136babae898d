"""The genes, the decoder and the operators that the heuristics share."""
