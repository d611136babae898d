"""The `spindleshop` command. Nothing outside this folder prints."""

from .entry import main

__all__ = ["main"]
