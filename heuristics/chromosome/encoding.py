"""The chromosome and its decoder, for GAs of your own."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from spindleshop.instances import InputError, Instance, Schedule
from spindleshop.instances.instance import OBJECTIVES, check_instance
from spindleshop.instances.limits import MAX_GENES
from spindleshop.instances.solving.jit import kernel

from .decoder import decode_all, decoded, new_decoder
from .genes import MODE_BITS, MODE_MASK, Genes, blank_chromosomes, pack, randomise
from .randomness import Stream, new_stream
from .shop import Floats, Indices, Integers, Shop, shop_of
from .timetable import schedule_of

_GENES_AT_ONCE = 1_000_000  # Ctrl-C is only seen between two calls of a kernel


class Encoding:
    """A chromosome is a job string and a speed string, each as long as the instance has operations.

    The job string holds indices into `instance.jobs`; the k-th occurrence of a job is its k-th operation. The speed
    string holds, at the same position, an index into that operation's `modes`, so with a choice of machines it names
    the machine too. An index that only other operations have wraps around, so moving genes about never makes a
    chromosome invalid. Threads can share one Encoding.
    """

    def __init__(self, instance: Instance) -> None:
        check_instance(instance)
        self.instance = instance
        self._shop = shop_of(instance)

    def random(self, count: int, seed: int = 0) -> tuple[Integers, Integers]:
        """(jobs, speeds), with one random chromosome in each of `count` rows."""
        most = MAX_GENES // len(self._shop.job)
        if not isinstance(count, Integral) or not 0 <= count <= most:
            raise InputError(f"count is {count!r} but must be a whole number from 0 to {most:,}")
        if not isinstance(seed, Integral):
            raise InputError(f"seed is {seed!r} but must be a whole number")
        genes, stream = blank_chromosomes(self._shop, count), new_stream(int(seed))
        for rows in self._batches(count):
            randomise_all(self._shop, genes[rows], np.zeros_like(self._shop.first_operation), stream)
        return (genes >> MODE_BITS).astype(np.int64), (genes & MODE_MASK).astype(np.int64)

    def evaluate(self, jobs: ArrayLike, speeds: ArrayLike) -> Floats:
        """A row of makespan, energy and noise for each chromosome, with NaN for an objective that is absent."""
        genes = self._checked(jobs, speeds, dimensions=2)
        points, decoder = np.zeros((len(genes), 3)), new_decoder(self._shop)
        for rows in self._batches(len(genes)):
            decode_all(self._shop, decoder, genes[rows], points[rows])
        points[:, [name not in self.instance.objectives for name in OBJECTIVES]] = np.nan
        return points

    def decode(self, jobs: ArrayLike, speeds: ArrayLike) -> Schedule:
        """The active schedule of one chromosome, shifted right where waiting can pay."""
        genes = self._checked(jobs, speeds, dimensions=1)
        return schedule_of(self.instance, self._shop, decoded(self._shop, new_decoder(self._shop), genes[0]))

    def _batches(self, count: int) -> list[slice]:
        size = max(1, _GENES_AT_ONCE // len(self._shop.job))
        return [slice(first, first + size) for first in range(0, count, size)]

    def _checked(self, jobs: ArrayLike, speeds: ArrayLike, dimensions: int) -> Genes:
        """Kernels trust their input, so everything that they rely on is checked here."""
        names = self.instance.jobs
        job_rows = self._indices("job", jobs, dimensions, len(names))
        speed_rows = self._indices("speed", speeds, dimensions, int(np.diff(self._shop.first_mode).max()))
        if len(job_rows) != len(speed_rows):
            raise InputError(f"there are {len(job_rows)} job strings and {len(speed_rows)} speed strings; give as many")
        offsets = np.arange(len(job_rows))[:, None] * len(names)
        counts = np.bincount((job_rows + offsets).ravel(), minlength=offsets.size * len(names)).reshape(-1, len(names))
        wanted = np.diff(self._shop.first_operation)
        if (counts != wanted).any():
            row, job = np.argwhere(counts != wanted)[0]
            raise InputError(
                f"{_place('job', row, dimensions)} has job {names[job]!r} (index {job}) {counts[row, job]} times "
                f"but must have it {wanted[job]} times, once for each of its operations"
            )
        return pack(job_rows, speed_rows)

    def _indices(self, kind: str, given: ArrayLike, dimensions: int, count: int) -> Integers:
        length = len(self._shop.job)
        shape = f"(chromosomes, {length})" if dimensions == 2 else f"({length},)"
        try:
            array = np.asarray(given)
        except ValueError:
            raise InputError(f"{kind}s has rows of different lengths but must have the shape {shape}") from None
        if array.ndim != dimensions or array.shape[-1] != length:
            raise InputError(
                f"{kind}s has the shape {array.shape} but must have {shape}, with a gene for each operation"
            )
        if array.dtype.kind not in "iuf":
            raise InputError(f"{kind}s holds values of type {array.dtype} but must hold indices from 0 to {count - 1}")
        rows = array.reshape(-1, length)
        valid = (rows >= 0) & (rows < count)
        if array.dtype.kind == "f":
            valid &= rows == np.floor(rows)
        if not valid.all():
            row, position = np.argwhere(~valid)[0]
            raise InputError(
                f"{_place(kind, row, dimensions)} has {rows[row, position]} at position {position} "
                f"but must have a whole number from 0 to {count - 1}"
            )
        return rows.astype(np.int64)


def _place(kind: str, row: int, dimensions: int) -> str:
    return f"the {kind} string" + (f" in row {row}" if dimensions == 2 else "")


@kernel
def randomise_all(shop: Shop, genes: Genes, counts: Indices, stream: Stream) -> None:
    for row in range(len(genes)):
        randomise(shop, genes[row], counts, stream)
