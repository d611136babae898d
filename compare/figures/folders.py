"""The names that this package offers for writing a folder. Only its `__init__` imports them from here."""

from spindleshop.instances.display import Table

from ..report.folder import check_folder
from ..report.report import write_report
from ..results.folder import write_result

__all__ = ["Table", "check_folder", "write_report", "write_result"]
