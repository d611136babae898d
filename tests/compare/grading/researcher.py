"""Somebody else's GA: shops, decoders and objectives that share no code with the product, and its ways of writing."""

import math
from dataclasses import dataclass

from tests.support import shop


def random_shop(random, *, choice=False, speeds=3, machines_on=None):
    def on(machine):
        times = sorted(random.sample(range(2, 30), speeds), reverse=True)
        return (machine, *((time / 2, random.randint(10, 90) / 10, random.randint(700, 900) / 10) for time in times))

    def step(machine):
        others = random.sample([one for one in machines if one != machine], random.randint(0, 2) * choice)
        return [on(one) for one in random.sample([machine, *others], 1 + len(others))]

    machines = ["M1", "M2", "M3", "M4"]
    routes = [[step(one) for one in random.sample(machines, length)] for length in (4, 3, 4)]
    standby = {"standby_power": dict(zip(machines, (0.5, 1, 1.5, 2), strict=True)), "base_power": 0.75}
    return shop(*routes, machines_on=machines_on, **(standby if machines_on else {}))


@dataclass
class Individual:
    """`order` lists the operations' indices. `modes` and `starts` are by operation."""

    instance: object
    order: list
    modes: list
    starts: list

    @classmethod
    def random(cls, instance, random, decoder="insert"):
        jobs = random.sample([operation.job for operation in instance.operations], len(instance.operations))
        steps = {job: iter(route) for job, route in instance.routes.items()}
        order, modes = [next(steps[job]) for job in jobs], [random.choice(one.modes) for one in instance.operations]
        starts, ready, busy = {}, {}, {}
        for job, index in zip(jobs, order, strict=True):
            start, spans = ready.get(job, 0), busy.setdefault(modes[index].machine, [])
            for begin, end in sorted(spans):
                if decoder == "append" or start + modes[index].time > begin:
                    start = max(start, end)
            starts[index], ready[job] = start, start + modes[index].time
            spans.append((start, ready[job]))
        return cls(instance, order, modes, [starts[index] for index in sorted(starts)])

    def objectives(self):
        instance, modes = self.instance, self.modes
        spans = [(mode.machine, start, start + mode.time) for mode, start in zip(modes, self.starts, strict=True)]
        makespan = max(end for _, _, end in spans)
        kw_min = sum(mode.time * mode.power for mode in modes) + instance.base_power * makespan
        for machine, power in instance.standby_power.items():
            own = [(start, end) for one, start, end in spans if one == machine] or [(0, 0)]
            first, last, busy = min(own)[0], max(own)[1], sum(end - start for start, end in own)
            on = {"until-makespan": makespan, "until-last": last, "first-to-last": last - first, "while-working": busy}
            kw_min += power * (on[instance.machines_on] - busy)
        exposure = sum(mode.time * 10 ** (mode.noise / 10) for mode in modes)
        return makespan, kw_min / 60, 10 * math.log10(exposure / sum(mode.time for mode in modes))

    def job(self, index, way):
        label = self.instance.operations[index].job
        return label if way == "label" else self.instance.jobs.index(label) + way

    def machine(self, index, way):
        """`way` is "label", or what is counted and from where, such as ("eligible", 0)."""
        label, eligible = self.modes[index].machine, self.instance.operations[index].machines
        if way == "label":
            return label
        return {"all": self.instance.machines, "eligible": eligible, "sorted": sorted(eligible)}[way[0]].index(
            label
        ) + way[1]

    def speed(self, index, way):
        mode = self.modes[index]
        return (
            mode.label if way == "label" else self.instance.operations[index].modes_on(mode.machine).index(mode) + way
        )

    def genes(self, kind, way, *, by_gene=True):
        return [getattr(self, kind)(index, way) for index in (self.order if by_gene else sorted(self.order))]

    def rows(self, way, machine_way):
        """Of job, operation, machine, speed, start and end."""
        first = 1 if way == "label" else way
        return [
            (
                self.job(i, way),
                op.number - 1 + first,
                self.machine(i, machine_way),
                self.speed(i, way),
                start,
                start + self.modes[i].time,
            )
            for i, (op, start) in enumerate(zip(self.instance.operations, self.starts, strict=True))
        ]
