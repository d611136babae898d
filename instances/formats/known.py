"""The formats by name. A new one is a file in this folder and a line here."""

from . import fjs, igjsp, job_shop_lib, json_format, schedule_opt, standard, table, taillard

# A file is taken for the first one that it fits.
FORMATS = {
    "taillard-xlsx": taillard.WORKBOOK,
    "xlsx": table.WORKBOOK,
    "igjsp": igjsp.FORMAT,
    "job_shop_lib": job_shop_lib.FORMAT,
    "scheduleopt": schedule_opt.FORMAT,
    "json": json_format.FORMAT,
    "csv": table.FORMAT,
    "orlib": standard.LIBRARY,
    "taillard": taillard.FORMAT,
    "fjs": fjs.FORMAT,
    "standard": standard.FORMAT,
}
WRITERS = {name: format.text for name, format in FORMATS.items() if format.text}
