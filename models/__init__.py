"""The exact solvers: a big-M MIP and a CP-SAT interval model, and the loops that they share.

The public names build either model for you to change, and solve it. Pyomo and OR-Tools load only when one is built.
"""

from .custom.builders import add_limits, cpsat_model, find_box, mip_model
from .custom.solving import schedule_of, solve_model

__all__ = ["add_limits", "cpsat_model", "find_box", "mip_model", "schedule_of", "solve_model"]
