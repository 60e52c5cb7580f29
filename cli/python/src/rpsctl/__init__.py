"""Routing trees and provably shortest slot schedules for wireless meshes.

Each function runs the command of its name. It takes a networkx graph or a path, and the command's
flags as keywords: `--time-limit 10` is `time_limit=10`.

    result = rpsctl.solve(networkx.grid_2d_graph(4, 4), gateway=(0, 0), channels=2)
"""

from rpsctl._commands import Verdict, diff, place, simulate, solve, verify
from rpsctl._difference import Difference
from rpsctl._process import Error, InputError, RpsctlWarning, VerificationError, executable
from rpsctl._result import Cell, Result
from rpsctl._simulation import Simulation

__all__ = [
    "Cell",
    "Difference",
    "Error",
    "InputError",
    "Result",
    "RpsctlWarning",
    "Simulation",
    "Verdict",
    "VerificationError",
    "diff",
    "executable",
    "place",
    "simulate",
    "solve",
    "verify",
]

# Tracebacks should show the names that callers can catch.
for _kind in (Error, InputError, RpsctlWarning, VerificationError):
    _kind.__module__ = __name__
