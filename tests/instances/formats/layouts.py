"""Seeded shops as plain data, and writers for every layout that share no code with the readers.

A shop is a list of jobs, a job a list of operations, and an operation {machine: [(time, power) for each speed]}.
"""

import json

from tests.instances.formats.samples import workbook


def random_shop(random, *, choice, speeds):
    """Every job has an operation for each machine, so that all machines are used and all layouts apply."""
    machines = range(random.randint(2, 4))

    def modes():
        times = sorted((quarters / 4 for quarters in random.sample(range(1, 400), speeds)), reverse=True)
        return [(time, random.randint(5, 99) / 10) for time in times]

    def operation(own):
        return {on: modes() for on in machines if on == own or (choice and random.random() < 0.4)}

    return [[operation(own) for own in random.sample(machines, len(machines))] for _ in range(random.randint(2, 4))]


def as_data(instance):
    def operation(op):
        return {int(on.lstrip("M")): [(mode.time, mode.power) for mode in op.modes_on(on)] for on in op.machines}

    return [[operation(instance.operations[index]) for index in route] for route in instance.routes.values()]


def without_power(shop):
    return [[{on: [(time, None) for time, _ in modes] for on, modes in op.items()} for op in job] for job in shop]


def _options(shop):
    for job, route in enumerate(shop, 1):
        for number, operation in enumerate(route, 1):
            for machine, modes in operation.items():
                yield [f"J{job}", number, f"M{machine}"], modes


def _numbered(shop):
    return [(job, number, op) for job, route in enumerate(shop, 1) for number, op in enumerate(route, 1)]


def _speeds(shop):
    return range(1, len(next(_options(shop))[1]) + 1)


# Tables, as rows of cells.

KEYS = ["Job", "Operation", "Machine"]


def long(shop):
    rows = ([*key, speed, *mode] for key, modes in _options(shop) for speed, mode in enumerate(modes, 1))
    return [[*KEYS, "Speed", "Time (min)", "P (kW)"], *rows]


def groups_of_speeds(shop):
    titles = [f"{name} {speed}" for speed in _speeds(shop) for name in ("time", "power")]
    return [KEYS + titles, *([*key, *(value for mode in modes for value in mode)] for key, modes in _options(shop))]


def merged_titles(shop):
    blanks = [""] * (len(_speeds(shop)) - 1)
    header = [[*KEYS, "Time", *blanks, "Power", *blanks], ["", "", "", *[f"{s}00 rpm" for s in _speeds(shop)] * 2]]
    return header + [[*key, *(mode[at] for at in (0, 1) for mode in modes)] for key, modes in _options(shop)]


def slashes(shop):
    rows = ([*key, *("/".join(str(mode[at]) for mode in modes) for at in (0, 1))] for key, modes in _options(shop))
    return [[*KEYS, "Time", "Power"], *rows]


def machine_columns(shop):
    machines = range(len(shop[0]))
    rows = (
        [f"J{j}", f"O{j}{n}", *(op[on][0][0] if on in op else "-" for on in machines)] for j, n, op in _numbered(shop)
    )
    return [[*KEYS[:2], *(f"M{on}" for on in machines)], *rows]


def operations_name_jobs(shop):
    return [row[1:] for row in machine_columns(shop)]


def machine_lists(shop):
    rows = (
        [job, number, "/".join(f"M{on}" for on in op), "/".join(str(modes[0][0]) for modes in op.values())]
        for job, number, op in _numbered(shop)
    )
    return [[*KEYS[:2], "Eligible machines", "Times"], *rows]


def a_row_for_each_job(shop):
    rows = (
        [job, *(value for on, time in pairs for value in (f"M{on}", time))] for job, pairs in enumerate(_pairs(shop), 1)
    )
    return [["Job", *["Machine", "Time"] * len(shop[0])], *rows]


def saved_somehow(rows, random):
    """With a caption or none, as a workbook or as text with any separator and encoding."""
    rows = [["Table 2"], []] * random.randint(0, 1) + rows
    separator = random.choice(",;\t|")
    text = "".join(separator.join(map(str, row)) + "\n" for row in rows)
    if separator == "," and "/" not in text and "rpm" not in text and random.random() < 0.5:
        return workbook(data=text)
    text = text.replace(".", ",") if separator == ";" else text
    return text.replace("\n", random.choice(("\n", "\r\n"))).encode(random.choice(("utf-8", "utf-8-sig", "utf-16")))


# Other formats, as text.


def _pairs(shop):
    return [[(on, modes[0][0]) for op in job for on, modes in op.items()] for job in shop]


def _lines(shop, rows, *more):
    return "".join(" ".join(map(str, row)) + "\n" for row in [[len(shop), len(shop[0]), *more], *rows])


def standard(shop):
    return _lines(shop, ([value for pair in job for value in pair] for job in _pairs(shop)))


def taillard(shop):
    times, machines = (
        [[time for _, time in job] for job in _pairs(shop)],
        [[on + 1 for on, _ in job] for job in _pairs(shop)],
    )
    return _lines(shop, [["Times"], *times, ["Machines"], *machines])


def fjs(shop):
    def step(op):
        return " ".join([str(len(op)), *(f"{on + 1} {modes[0][0]}" for on, modes in op.items())])

    return _lines(shop, ([len(job), *map(step, job)] for job in shop), 1.5)


def job_shop_lib(shop):
    machines, times = ([[pair[at] for pair in job] for job in _pairs(shop)] for at in (0, 1))
    return json.dumps({"duration_matrix": times, "machines_matrix": machines})


def schedule_opt(shop):
    records = [
        {"job": job, "operation": number, "machine": on, "duration": modes[0][0]}
        for job, number, op in _numbered(shop)
        for on, modes in op.items()
    ]
    return json.dumps({"data": records})
