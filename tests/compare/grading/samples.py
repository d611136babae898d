"""A shop of two jobs, and one schedule of it whose objectives are worked out here."""

import math

from spindleshop.instances import Instance, Operation, Speed


def _operation(job, number, machine, slow, fast):
    return Operation(job, number, machine, (Speed("500", slow, 6, 70), Speed("900", fast, 18, 80)))


SHOP = Instance(
    "shop",
    (
        _operation("J1", 10, "M1", 4, 2),
        _operation("J1", 20, "M2", 3, 2),
        _operation("J2", 10, "M2", 5, 3),
        _operation("J2", 20, "M1", 2, 1),
    ),
)
HEADER = "job,operation,machine,speed,start,end"
ROWS = ["J1,10,M1,500,0,4", "J1,20,M2,900,4,6", "J2,10,M2,900,0,3", "J2,20,M1,500,4,6"]
VALID = "\n".join([HEADER, *ROWS, ""])
# 6 min at 6 kW and 70 dB, and 5 min at 18 kW and 80 dB.
OBJECTIVES = (6, (6 * 6 + 5 * 18) / 60, 10 * math.log10((6 * 1e7 + 5 * 1e8) / 11))


def kinds(result):
    return [fault.kind for fault in result.violations]
