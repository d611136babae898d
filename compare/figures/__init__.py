"""Figures as matplotlib objects, and the folder of tables, figures and report that `--out` writes."""

from .folder import check_folder
from .report import write_report
from .samples import box_plots, effect_plots

__all__ = ["box_plots", "check_folder", "effect_plots", "write_report"]
