"""Named expressions for the sums that energy and noise are made of. They add no row to a model."""

import pyomo.environ as pyo

from spindleshop.instances import Instance
from spindleshop.instances.box import noise_range

from ..bounds.quantities import linear_energy, mode_times, per_mode
from .model import Model, mode_sum
from .objective import time_cost


def add_totals(model: Model, instance: Instance, minutes_per_unit: float = 1.0) -> None:
    """Where the energy counts idle times, the model must have them."""
    model.total_time = pyo.Expression(
        expr=mode_sum(model, mode_times(instance)), doc="P = Σ_i Σ_k t[i,k]·x[i,k]: the total time in min"
    )
    if instance.has_energy:
        energy = linear_energy(instance)
        total = mode_sum(model, energy.per_mode) + time_cost(model, instance, energy, minutes_per_unit)
        model.energy = pyo.Expression(expr=total, doc=_energy_formula(instance))
    if levels := noise_range(instance):
        # Raw 10^(v/10) is about 1e8, beside which a solver's tolerances mean nothing.
        level = round(sum(levels) / 2)
        model.reference_level = pyo.Param(initialize=level, doc="L: the reference level of the exposure, in dB(A)")
        model.exposure = pyo.Expression(
            expr=mode_sum(model, per_mode(instance, lambda speed: (speed.exposure or 0.0) / 10 ** (level / 10))),
            doc=f"X = Σ_i Σ_k t[i,k]·10^((level[i,k] − L)/10)·x[i,k]: the exposure, from each speed's level and the "
            f"reference level L = {level} dB(A)",
        )


def _energy_formula(instance: Instance) -> str:
    formula, meaning = "Σ_i Σ_k t[i,k]·q[i,k]/60·x[i,k]", "the energy in kWh, from each speed's time t and power q"
    if instance.has_standby:
        idle = "(T − load[m])" if instance.machines_on == "until-makespan" else "d[m]"
        formula, meaning = f"{formula} + Σ_m r[m]/60·{idle}", f"{meaning}, and each machine's standby power r"
    if instance.base_power:
        formula, meaning = f"{formula} + B/60·T", f"{meaning}, and the base power B"
    return f"E = {formula}: {meaning}"
