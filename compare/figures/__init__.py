"""Figures as matplotlib objects, and the folder of tables, figures and report that `--out` writes."""

from spindleshop.instances.display import Table

from ..report.folder import check_folder
from ..report.report import write_report
from ..results.folder import write_result
from .convergence import convergence_plot
from .gantt import gantt_chart
from .samples import box_plots, effect_plots
from .scatter import front_plot
from .triangle import gap_plot

__all__ = [
    "Table",
    "box_plots",
    "check_folder",
    "convergence_plot",
    "effect_plots",
    "front_plot",
    "gantt_chart",
    "gap_plot",
    "write_report",
    "write_result",
]
