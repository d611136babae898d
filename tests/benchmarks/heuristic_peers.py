"""What the heuristics are measured beside: pymoo with a plain Python decoder, and PyJobShop with CP-SAT."""

import math

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import ElementwiseProblem
from pymoo.operators.crossover.pntx import SinglePointCrossover
from pymoo.optimize import minimize


class PlainShop(ElementwiseProblem):
    """Random keys, the usual way to put a job shop to pymoo: one key orders an operation, and one picks its speed."""

    def __init__(self, instance, goal):
        super().__init__(n_var=2 * len(instance.operations), n_obj=1, xl=0, xu=1)
        self.goal = goal
        self.firsts = [route[0] for route in instance.routes.values()]
        self.job_of = np.array([instance.jobs.index(operation.job) for operation in instance.operations])
        self.machines = [operation.machine for operation in instance.operations]
        self.speeds = [[(s.time, s.kwh, s.exposure) for s in operation.speeds] for operation in instance.operations]

    def _evaluate(self, keys, out, *_, **__):
        order_keys, speed_keys = keys.reshape(2, -1)
        upcoming, job_free, busy = list(self.firsts), [0] * len(self.firsts), {name: [] for name in self.machines}
        energy = exposure = total = 0
        speed_keys = speed_keys.tolist()
        for job in self.job_of[order_keys.argsort()].tolist():
            operation = upcoming[job]
            upcoming[job] += 1
            speeds, taken = self.speeds[operation], busy[self.machines[operation]]
            time, kwh, loudness = speeds[min(int(speed_keys[operation] * len(speeds)), len(speeds) - 1)]
            start, place = job_free[job], 0
            for begin, end in taken:
                if start + time <= begin:
                    break
                start, place = max(start, end), place + 1
            taken.insert(place, (start, start + time))
            job_free[job] = start + time
            energy, exposure, total = energy + kwh, exposure + loudness, total + time
        out["F"] = self.goal.value((max(job_free), energy, 10 * math.log10(exposure / total)))


def run_pymoo(instance, goal, population, generations):
    """Run pymoo's GA, and return how many individuals it made."""
    algorithm = GA(pop_size=population, crossover=SinglePointCrossover(prob=0.9), eliminate_duplicates=False)
    return minimize(PlainShop(instance, goal), algorithm, ("n_gen", generations), seed=0).algorithm.evaluator.n_eval


def pyjobshop_makespan(instance, seconds, workers):
    """Infinite if it finds no schedule in time."""
    from pyjobshop import Model

    model = Model()
    machines = {name: model.add_machine() for name in instance.machines}
    for route in instance.routes.values():
        job, previous = model.add_job(), None
        for operation in (instance.operations[index] for index in route):
            task = model.add_task(job)
            for mode in operation.modes:
                model.add_mode(task, machines[mode.machine], int(mode.time))
            if previous is not None:
                model.add_end_before_start(previous, task)
            previous = task
    return model.solve("ortools", time_limit=seconds, display=False, num_workers=workers).objective
