"""Reading and writing instance files."""

from .reading import read
from .writing import write

__all__ = ["read", "write"]
