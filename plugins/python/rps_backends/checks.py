"""Arithmetic on a model that needs no solver."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .protocol.model import Model, Row

# How far bounds may cross, or miss a whole number, by round-off alone.
ROUND_OFF = 1e-9
# Below this cost, the solvers' absolute tolerances begin to hide differences between points.
SMALL_COST = 1e-2
# How large scaling may make a cost.
LARGEST_SCALED_COST = 1e7
# The solvers drop a coefficient of this size or less.
TINY_COEFFICIENT = 1e-9


class PointChecker:
    """Measures points against a model that does not change meanwhile."""

    def __init__(self, model: Model) -> None:
        self._integer = np.array([c.integer for c in model.columns], dtype=bool)
        self._lower = np.array([c.lower for c in model.columns] + [r.lower for r in model.rows])
        self._upper = np.array([c.upper for c in model.columns] + [r.upper for r in model.rows])
        self._row_count = len(model.rows)
        self._rows = np.repeat(np.arange(self._row_count), [len(r.columns) for r in model.rows])
        self._columns, self._coefficients = terms(model.rows)

    def rounded(self, values: Sequence[float]) -> list[float]:
        """Returns the point with whole numbers in its integer columns."""
        point: list[float] = (np.where(self._integer, np.round(values), values) + 0.0).tolist()
        return point

    def violation(self, values: Sequence[float]) -> float:
        """Returns the most by which the point breaks a bound or a row."""
        x = np.array(values)
        activities = np.bincount(self._rows, self._coefficients * x[self._columns], self._row_count)
        levels = np.concatenate([x, activities])
        return float(np.max(np.maximum(self._lower - levels, levels - self._upper), initial=0))


def terms(rows: Sequence[Row]) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
    """Returns the columns and the coefficients of the rows, end to end."""
    columns = np.frombuffer(b"".join(r.columns for r in rows), dtype=np.int32)
    return columns, np.frombuffer(b"".join(r.coefficients for r in rows), dtype=np.float64)


def plainly_infeasible(model: Model) -> bool:
    """Reports whether bounds cross or an empty row excludes 0. Solvers tend to stumble on both."""
    return (
        any(c.lower > c.upper + ROUND_OFF for c in model.columns)
        or any(r.lower > r.upper + ROUND_OFF for r in model.rows)
        or any(r.lower > ROUND_OFF or r.upper < -ROUND_OFF for r in model.rows if not r.columns)
    )


def loses_a_term(model: Model) -> bool:
    """Reports whether a coefficient would be dropped, though its column is wide enough to count."""
    columns, coefficients = terms(model.rows)
    sizes = np.abs(coefficients)
    for k in np.flatnonzero((sizes > 0) & (sizes <= TINY_COEFFICIENT)):
        column = model.columns[columns[k]]
        if sizes[k] * max(-column.lower, column.upper) > ROUND_OFF:
            return True
    return False


def cost_factor(model: Model) -> float:
    """Returns the factor that makes the model a minimisation with no small costs.

    It is a power of two, so scaling by it is exact.
    """
    sign = -1.0 if model.maximize else 1.0
    sizes = [abs(c.cost) for c in model.columns if c.cost]
    if not sizes or min(sizes) >= SMALL_COST:
        return sign
    wanted = math.ceil(-math.log2(min(sizes)))
    allowed = math.floor(math.log2(LARGEST_SCALED_COST) - math.log2(max(sizes)))
    return math.ldexp(sign, min(max(0, min(wanted, allowed)), 127))


def with_integers_fixed(model: Model, values: Sequence[float]) -> Model:
    """Returns the LP that is left when the integer columns take these values."""
    columns = [
        replace(c, lower=x, upper=x, integer=False) if c.integer else c
        for c, x in zip(model.columns, values, strict=True)
    ]
    return Model(model.maximize, model.offset, columns, model.rows)
