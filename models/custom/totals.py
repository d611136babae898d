"""Named expressions for the sums that energy and noise are made of. They add no row to a model."""

import pyomo.environ as pyo

from spindleshop.instances import Instance
from spindleshop.instances.box import noise_range

from ..bounds.quantities import per_mode
from ..mip.model import Model, mode_sum


def add_totals(model: Model, instance: Instance) -> None:
    model.total_time = pyo.Expression(
        expr=mode_sum(model, per_mode(instance, lambda speed: speed.time)),
        doc="P = Σ_i Σ_k t[i,k]·x[i,k]: the total time in min",
    )
    if instance.has_energy:
        model.energy = pyo.Expression(
            expr=mode_sum(model, per_mode(instance, lambda speed: speed.kwh)),
            doc="E = Σ_i Σ_k t[i,k]·q[i,k]/60·x[i,k]: the energy in kWh, from each speed's time t and power q",
        )
    if levels := noise_range(instance):
        # Raw 10^(v/10) is about 1e8, beside which a solver's tolerances mean nothing.
        level = round(sum(levels) / 2)
        model.reference_level = pyo.Param(initialize=level, doc="L: the reference level of the exposure, in dB(A)")
        model.exposure = pyo.Expression(
            expr=mode_sum(model, per_mode(instance, lambda speed: (speed.exposure or 0.0) / 10 ** (level / 10))),
            doc=f"X = Σ_i Σ_k t[i,k]·10^((level[i,k] − L)/10)·x[i,k]: the exposure, from each speed's level and the "
            f"reference level L = {level} dB(A)",
        )
