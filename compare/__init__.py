"""Run solvers by name and measure the heuristics against the exact ones. Each command has a function here."""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, so that no command waits for the libraries of another.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
