"""Run the Rankine flow solver, and read and plot its results.

The names of `__all__` are public. Modules whose names start with an underscore are internal.
"""

from ._errors import BadInput, RunError
from ._result import Result, load
from ._run import run
from ._tables import Table

__all__ = ["BadInput", "Result", "RunError", "Table", "load", "run"]
