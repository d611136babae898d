"""Seeded tiny shops with the numbers that false proofs have hidden in, and small changes to them."""

import random
from dataclasses import replace

from spindleshop.instances.instance import MACHINES_ON
from tests.support import shop

TIMES = {
    "whole": lambda rng: rng.randint(1, 9),
    "ties": lambda rng: rng.randint(1, 2),
    "zeros": lambda rng: rng.randint(0, 3),
    "tenths": lambda rng: rng.randint(1, 40) / 10,
    "thirds": lambda rng: round(rng.randint(1, 6) / 3, 12),
    "six decimals": lambda rng: round(rng.uniform(0.5, 9), 6),
    "no grid": lambda rng: rng.uniform(0.5, 9),
    "wide": lambda rng: rng.choice([rng.randint(1, 3), rng.randint(100_000, 900_000)]),
}
POWERS = {
    "hundredths": lambda rng: rng.randint(50, 600) / 100,
    "ties": lambda rng: rng.randint(0, 3),
    "full digits": lambda rng: rng.uniform(0.5, 6),
    "mixed magnitudes": lambda rng: 10 ** rng.uniform(-3, 3),
}
NOISES = {
    "tenths": lambda rng: rng.randint(680, 920) / 10,
    "ties": lambda rng: rng.choice([70, 80]),
    "full digits": lambda rng: rng.uniform(60, 100),
}
# The enumeration of waits takes a step for each tick.
TIMES_FOR_WAITING = {"ties": TIMES["ties"], "zeros": TIMES["zeros"], "thirds": TIMES["thirds"]}
ROUTE_LENGTHS = [(2, 2, 2), (3, 3), (3, 2, 1), (2, 2), (2, 1, 1, 1), (3, 2), (3,), (1, 1)]
WIDER_ROUTE_LENGTHS = [(2, 2), (3, 2), (2, 2, 1), (2, 1, 1), (3,)]
MACHINES = ["M1", "M2", "M3"]


def random_shop(seed):
    """Its name gives the seed and the kinds of its numbers. Every other one has a choice of machines or standby."""
    rng = random.Random(seed)
    is_wider, machines_on = seed % 2, rng.choice([*MACHINES_ON, None])
    tables = TIMES_FOR_WAITING if is_wider and machines_on == "first-to-last" else TIMES, POWERS, NOISES
    kinds = [rng.choice(list(table)) for table in tables]
    time, power, noise = (table[kind] for table, kind in zip(tables, kinds, strict=True))
    most_machines = rng.choice([1, 2, 2]) if is_wider else 1

    def step(least_time):
        machines = rng.sample(MACHINES, rng.randint(1, most_machines))
        counts = [rng.randint(1, 4 - most_machines) for _ in machines]
        speeds = ([(time(rng) or least_time, power(rng), noise(rng)) for _ in range(count)] for count in counts)
        return [(machine, *some) for machine, some in zip(machines, speeds, strict=True)]

    lengths = rng.choice(WIDER_ROUTE_LENGTHS if is_wider else ROUTE_LENGTHS)
    # Noise needs one operation that always takes time.
    routes = [[step(int(job == place == 0)) for place in range(length)] for job, length in enumerate(lengths)]
    instance = shop(*routes, name=f"seed {seed}: {', '.join(kinds)}")
    if is_wider:
        standby = {machine: power(rng) for machine in instance.machines if machines_on}
        base_power = rng.choice([0, 0, power(rng)])
        instance = replace(instance, standby_power=standby, machines_on=machines_on, base_power=base_power)
    return instance.with_objectives(rng.choice([["energy", "noise"]] * 5 + [["energy"], ["energy"], ["noise"]]))


def mutant(instance, rng):
    """One speed takes another's time, power or noise, or one that is very close to it. So near ties arise."""
    operations = list(instance.operations)
    index, donor = rng.randrange(len(operations)), rng.choice(rng.choice(operations).speeds)
    speeds = list(operations[index].speeds)
    place = rng.randrange(len(speeds))
    quantity = rng.choice([name for name in ("time", "power", "noise") if getattr(donor, name) is not None])
    nudge = 0 if quantity == "time" else rng.choice([0, 1e-9, 1e-7, 1e-5, 1e-3]) * rng.choice([-1, 1])
    if value := getattr(donor, quantity) * (1 + nudge):
        speeds[place] = replace(speeds[place], **{quantity: value})
    operations[index] = replace(operations[index], speeds=speeds)
    return replace(instance, name=f"{instance.name}*", operations=operations)
