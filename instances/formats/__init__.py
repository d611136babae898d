"""Reading and writing instance files."""

from .reading import read

__all__ = ["read"]
