"""The largest input that is accepted. docs/limits.md lists the same figures for users."""

from .errors import InputError

MAX_OPERATIONS = 200_000
MAX_SPEEDS = 100  # for one operation on one machine
MAX_MODES = 1_000  # for one operation on all machines
MAX_QUANTITY = 1e9  # a time in min, a power in kW or an energy in kWh
MAX_NOISE = 200.0  # dB(A)
MAX_LATTICE_ORDER = 100
MAX_POPULATION = 100_000
MAX_GENERATIONS = 1_000_000
MAX_GENES = 250_000_000  # population × operations
MAX_WORKERS = 1024
MAX_SPEED_ROWS = 1_000_000  # the modes of all operations together
MAX_FILE_BYTES = 128 * 2**20
MAX_UNPACKED_BYTES = 256 * 2**20  # all the parts of a workbook together
MAX_NESTING = 20  # of lists and objects in JSON
MAX_LINES = 1_048_576  # of a table or a classic file; as many as a spreadsheet holds
MAX_COLUMNS = 20_000  # of a table
MAX_CELLS = 20_000_000  # of a table


def require_size(where: str, operations: int) -> None:
    """`operations` is as many as have been counted so far."""
    if operations > MAX_OPERATIONS:
        raise InputError(f"{where}: has {operations:,} operations or more, past the limit of {MAX_OPERATIONS:,}")


def require_modes(where: str, modes: int) -> None:
    """For the formats in which a few bytes make a mode."""
    if modes > MAX_SPEED_ROWS:
        raise InputError(f"{where}: has {modes:,} modes or more, past the limit of {MAX_SPEED_ROWS:,}")
