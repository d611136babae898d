"""One small shop, as an object and as its clean table."""

import io

import openpyxl

from spindleshop.instances import Instance, Operation, Speed

HEADER = "job,operation,machine,speed,time,power,noise"
ROWS = [
    "J1,1,M1,500,3,2.5,80.5",
    "J1,1,M1,1000,1.5,4,83",
    "J1,2,M2,500,6,1.25,78",
    "J2,1,M2,500,4.5,1.25,78",
]
CLEAN = "\n".join([HEADER, *ROWS, ""])
SHOP = Instance(
    "shop",
    (
        Operation("J1", 1, "M1", (Speed("500", 3, 2.5, 80.5), Speed("1000", 1.5, 4, 83))),
        Operation("J1", 2, "M2", (Speed("500", 6, 1.25, 78),)),
        Operation("J2", 1, "M2", (Speed("500", 4.5, 1.25, 78),)),
    ),
)


def workbook(**sheets):
    """Each sheet is given as CSV text. Numbers become numeric cells, as when they are typed."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([float(cell) if cell[:1].isdigit() else cell or None for cell in line.split(",")])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def modes(instance):
    """Each operation's machines, times, powers and noise levels. Labels of speeds are left out."""
    return [[(one.machine, one.time, one.power, one.noise) for one in op.modes] for op in instance.operations]


def times(instance):
    return [{mode.machine: mode.time for mode in operation.modes} for operation in instance.operations]
