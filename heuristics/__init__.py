"""The heuristics: the paper's lattice GA, a memetic one and NSGA-II, on one encoding and one decoder."""

from typing import TYPE_CHECKING

from .settings import GaSettings

if TYPE_CHECKING:
    from .chromosome.encoding import Encoding

__all__ = ["Encoding", "GaSettings"]


def __getattr__(name: str) -> object:
    """`Encoding` needs numba, which takes longer to load than most commands take to run."""
    if name == "Encoding":
        from .chromosome.encoding import Encoding

        return Encoding
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
