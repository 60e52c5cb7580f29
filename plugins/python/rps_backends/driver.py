"""What each solver's module provides, and what it is given."""

import enum
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .protocol.model import Model


class Outcome(enum.Enum):
    OPTIMAL = enum.auto()  # or within a gap that the user has set
    INFEASIBLE = enum.auto()
    NO_OPTIMUM = enum.auto()  # unbounded, or perhaps infeasible
    LIMIT = enum.auto()
    TROUBLE = enum.auto()


@dataclass(frozen=True)
class Job:
    """One run of a solver: minimise the sum of `cost_factor * cost * x`, with no offset."""

    model: Model
    integer: bool
    cost_factor: float
    threads: int
    seed: int
    # The user's own settings. They win over all others but those of `careful`.
    options: Mapping[str, str]
    # Whether to use tight tolerances and no presolve, because an earlier answer failed its checks.
    careful: bool
    # A feasible point, or empty.
    start: Sequence[float]
    # Infinite if there is no limit.
    seconds: float
    # Where to keep the solver's model and log, if anywhere.
    folder: Path | None
    # The solver must ask this often, and end once it is true.
    stopped: Callable[[], bool]
    on_point: Callable[[Sequence[float]], None]
    on_bound: Callable[[float], None]


@dataclass
class Claim:
    """What a solver says of a job, before any check."""

    outcome: Outcome
    # The outcome in the solver's own words.
    words: str
    values: Sequence[float] | None = None
    bound: float = -math.inf
    duals: Sequence[float] = field(default_factory=list)


@dataclass(frozen=True)
class Driver:
    name: str
    # The text of an exception, such as for an unknown setting or a missing licence, goes to the user.
    run: Callable[[Job], Claim]
    # Matches the settings that only steer the search. Under any other, no proof counts.
    steering: re.Pattern[str]
