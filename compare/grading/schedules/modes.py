"""From a machine cell and a speed cell to one of an operation's modes."""

from collections.abc import Callable, Sequence
from functools import cache

from spindleshop.instances import Instance, Operation

from .numbering import Cell, Names, Reading, readings, shared_names


class ModeNames:
    """What the cells of each operation can choose from. Operations and machines are indices into the instance's.

    Genes move from one operation to another, so `for_genes` lets a speed's place wrap around.
    """

    def __init__(self, instance: Instance, *, for_genes: bool) -> None:
        self.instance = instance
        self._names = shared_names()
        self._number_of = {machine: number for number, machine in enumerate(instance.machines)}
        self._eligible = [tuple(self._number_of[machine] for machine in op.machines) for op in instance.operations]
        self._counts_eligible = for_genes or instance.has_choice
        self._wrap = max(map(most_speeds, instance.operations)) if for_genes else 0
        self.modes_on = cache(self._modes_on)
        self._speeds = cache(self._speed_names)

    def can_do(self, operation: int, machine: int) -> bool:
        return machine in self._eligible[operation]

    def _modes_on(self, operation: int, machine: int | None) -> list[int]:
        """On a fixed route, or with no machine, these are all its modes."""
        own = self.instance.operations[operation]
        if own.machine or machine is None:
            return list(range(len(own.speeds)))
        return [index for index, mode in enumerate(own.modes) if mode.machine == self.instance.machines[machine]]

    def _speed_names(self, operation: int, machine: int | None) -> Names | None:
        own = self.instance.operations[operation]
        if machine is None and own.machine is None:  # a speed's label may recur on another machine
            labels = tuple(f"{mode.label} on {mode.machine}" for mode in own.modes)
        else:
            labels = tuple(own.speeds[mode].label for mode in self.modes_on(operation, machine))
        return self._names(labels, self._wrap) if labels else None

    def machine_readings(
        self,
        operations: Sequence[int | None],
        texts: Sequence[str],
        fits: Callable[[int, int], bool] = lambda row, machine: True,
        listing: str = "",
    ) -> list[Reading]:
        """Their indices are machines. `fits(row, machine)` is asked only of an eligible one."""
        names = [
            self._names(self.instance.machines, 0, some if self._counts_eligible else ()) for some in self._eligible
        ]
        cells = [(text, None if index is None else names[index]) for text, index in zip(texts, operations, strict=True)]
        return readings(
            "machine", cells, lambda row, one: self.can_do(operations[row] or 0, one) and fits(row, one), listing
        )

    def speed_readings(
        self,
        operations: Sequence[int | None],
        machines: Reading,
        texts: Sequence[str],
        fits: Callable[[int, int], bool] | None = None,
        listing: str = "",
    ) -> list[Reading]:
        """Their indices are places in `modes_on`."""

        def names(operation: int | None, machine: Cell, number: int | None) -> Names | None:
            if operation is None or (machine[0] and number is None and len(self._eligible[operation]) > 1):
                return None
            return self._speeds(operation, number)

        choices = map(names, operations, machines.cells, machines.indices)
        return readings("speed", list(zip(texts, choices, strict=True)), fits, listing)


def most_speeds(operation: Operation) -> int:
    """On any one machine."""
    if operation.machine:
        return len(operation.speeds)
    return max(len(operation.modes_on(machine)) for machine in operation.machines)
