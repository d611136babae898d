"""The public names of this package that live elsewhere. Only its `__init__` imports them from here."""

from spindleshop.instances.display import Table

from ..report.folder import check_folder
from ..report.report import write_report
from ..results.folder import write_result
from ..results.plots.convergence import convergence_plot
from ..results.plots.front import front_plot
from ..results.plots.gaps import gap_plot

__all__ = ["Table", "check_folder", "convergence_plot", "front_plot", "gap_plot", "write_report", "write_result"]
