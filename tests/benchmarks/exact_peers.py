"""The direct way to the same optima, to measure against: one model for each solve, and nothing shared between them.

ln X is bounded by seven secants and −ln P by seven tangents, with a new mark at each answer until the two meet.
"""

import math
import time
from itertools import combinations, pairwise

import highspy
import numpy as np
from ortools.sat.python import cp_model

from spindleshop.instances.objectives import mean_noise, total_energy

DECIBELS = 10 / math.log(10)
SCALE = 10**10  # of CP-SAT's objective
TICKS = 10**7  # of the exposure in CP-SAT


def direct_lattice(solve, instance, goals, time_limit, workers):
    """(value, bound) for each goal, each with an even share of the time that is left."""
    deadline, answers = time.monotonic() + time_limit, []
    for done, goal in enumerate(goals):
        until = time.monotonic() + (deadline - time.monotonic()) / (len(goals) - done)
        x_marks, p_marks = (_marks(instance, name) for name in ("exposure", "time"))
        value, bound = math.inf, -math.inf
        while value - bound > 1e-6 and time.monotonic() < until:
            makespan, speeds, proved = solve(instance, goal, x_marks, p_marks, until - time.monotonic(), workers)
            bound = max(bound, proved)
            if speeds:
                value = min(value, goal.value((makespan, total_energy(speeds), mean_noise(speeds))))
                x_marks = sorted({*x_marks, sum(speed.exposure for speed in speeds)})
                p_marks = sorted({*p_marks, sum(speed.time for speed in speeds)})
        answers.append((value, bound))
    return answers


def _marks(instance, name):
    low, high = (sum(pick(getattr(s, name) for s in op.speeds) for op in instance.operations) for pick in (min, max))
    return list(np.geomspace(low * (1 - 1e-5), high * (1 + 1e-5), 8))


def _intervals(instance, horizon):
    """The plain interval model, for whole times: (model, [(speed, literal)], makespan)."""
    model, chosen, intervals = cp_model.CpModel(), [], []
    makespan = model.new_int_var(0, horizon, "")
    for operation in instance.operations:
        options = [(speed, model.new_bool_var("")) for speed in operation.speeds]
        start, duration, end = (model.new_int_var(0, horizon, "") for _ in range(3))
        model.add_exactly_one(literal for _, literal in options)
        model.add(duration == sum(int(speed.time) * literal for speed, literal in options))
        model.add(end <= makespan)
        intervals.append(model.new_interval_var(start, duration, end, ""))
        chosen += options
    for route in instance.routes.values():
        for a, b in pairwise(route):
            model.add(intervals[a].end_expr() <= intervals[b].start_expr())
    for operations in instance.operations_on.values():
        model.add_no_overlap(intervals[i] for i in operations)
    return model, chosen, makespan


def _solved(model, chosen, makespan, seconds, workers):
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = max(seconds, 0.01), workers
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None, -math.inf
    speeds = [speed for speed, literal in chosen if solver.value(literal)]
    return solver.value(makespan), speeds, solver.best_objective_bound


def cpsat_solve(instance, goal, x_marks, p_marks, seconds, workers):
    model, chosen, makespan = _intervals(instance, int(goal.box.makespan[1]))
    on_makespan, on_energy, on_noise = (slope * SCALE for slope in goal.slopes)
    cost = round(on_makespan) * makespan + sum(round(on_energy * speed.kwh) * literal for speed, literal in chosen)
    if on_noise:
        weight, unit = on_noise * DECIBELS, x_marks[-1] / TICKS
        log_x, log_p = (model.new_int_var(-100 * SCALE, 100 * SCALE, "") for _ in range(2))
        exposure = sum(round(speed.exposure / unit) * literal for speed, literal in chosen)
        pieces = [model.new_bool_var("") for _ in x_marks[1:]]
        model.add_exactly_one(pieces)
        for piece, (low, high) in zip(pieces, pairwise(x_marks), strict=True):
            slope = weight * math.log(high / low) / (high - low)
            secant = sum(round(slope * speed.exposure) * literal for speed, literal in chosen)
            model.add(log_x >= round(weight * math.log(low) - slope * low) + secant).only_enforce_if(piece)
            model.add_linear_constraint(exposure, int(low / unit) - 99, int(high / unit) + 99).only_enforce_if(piece)
        model.add(log_x >= round(weight * math.log(x_marks[0])))
        total_time = sum(int(speed.time) * literal for speed, literal in chosen)
        for mark in p_marks:
            model.add(log_p >= round(weight * (1 - math.log(mark))) - round(weight / mark) * total_time)
        cost += log_x + log_p
    model.minimize(cost)
    found, speeds, bound = _solved(model, chosen, makespan, seconds, workers)
    return found, speeds, bound / SCALE + goal.value((0, 0, 0))


def cpsat_front(instance, box, workers):
    """The points of a sweep: for each deadline, the least energy under a falling cap on noise."""
    points = []
    for deadline in range(int(box.makespan[0]), int(box.makespan[1]) + 1):
        cap = box.noise[1] + 1
        while True:
            model, chosen, makespan = _intervals(instance, deadline)
            ratio = 10 ** (cap / 10)
            model.add(sum(round(1e8 * (s.exposure / ratio - s.time)) * literal for s, literal in chosen) <= 0)
            model.minimize(sum(round(6000 * speed.kwh) * literal for speed, literal in chosen))
            _, speeds, _ = _solved(model, chosen, makespan, math.inf, workers)
            if not speeds:
                break
            points.append((deadline, total_energy(speeds), mean_noise(speeds)))
            cap = points[-1][2] - 1e-6
    return points


def highs_solve(instance, goal, x_marks, p_marks, seconds, workers):
    """The textbook big-M model, straight into highspy."""
    highs, horizon = highspy.Highs(), goal.box.makespan[1]
    for name, value in (("output_flag", False), ("time_limit", seconds), ("mip_rel_gap", 0.0), ("mip_abs_gap", 1e-4)):
        highs.setOptionValue(name, value)
    makespan, chosen, starts, ends = highs.addVariable(0, horizon), [], [], []
    for operation in instance.operations:
        options = [(speed, highs.addBinary()) for speed in operation.speeds]
        highs.addConstr(sum(binary for _, binary in options) == 1)
        starts.append(highs.addVariable(0, horizon))
        ends.append(starts[-1] + sum(speed.time * binary for speed, binary in options))
        highs.addConstr(ends[-1] <= makespan)
        chosen += options
    for route in instance.routes.values():
        for a, b in pairwise(route):
            highs.addConstr(ends[a] <= starts[b])
    for operations in instance.operations_on.values():
        for a, b in combinations(operations, 2):
            first = highs.addBinary()
            highs.addConstr(ends[a] <= starts[b] + horizon * (1 - first))
            highs.addConstr(ends[b] <= starts[a] + horizon * first)
    on_makespan, on_energy, on_noise = goal.slopes
    cost = on_makespan * makespan + sum(on_energy * speed.kwh * binary for speed, binary in chosen)
    if on_noise:
        pieces = [(low, high, highs.addVariable(0, 1)) for low, high in pairwise(x_marks)]
        for (*_, before), (*_, after) in pairwise(pieces):
            full = highs.addBinary()
            highs.addConstrs(full <= before, after <= full)
        exposure = sum(speed.exposure / x_marks[0] * binary for speed, binary in chosen)
        highs.addConstr(exposure == 1 + sum((high - low) / x_marks[0] * share for low, high, share in pieces))
        log_p, total_time = highs.addVariable(-100, 100), sum(speed.time * binary for speed, binary in chosen)
        for mark in p_marks:
            highs.addConstr(log_p >= 1 - math.log(mark) - total_time * (1 / mark))
        log_x = math.log(x_marks[0]) + sum(math.log(high / low) * share for low, high, share in pieces)
        cost += on_noise * DECIBELS * (log_x + log_p)
    highs.minimize(1000 * cost)
    speeds = [speed for speed, binary in chosen if highs.val(binary) > 0.5]
    return highs.val(makespan), speeds, highs.getInfo().mip_dual_bound / 1000 + goal.value((0, 0, 0))
