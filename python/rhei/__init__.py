"""Runs rhei's cases, and gives their fields as NumPy arrays."""

from rhei._library import RheiError
from rhei.runs import Case, Run, models, run, version

__all__ = ["Case", "RheiError", "Run", "models", "run", "version"]
